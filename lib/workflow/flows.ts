// How large the data is at each step, worked out from one header in each folder of frames.
import { inspectImage } from "../formats/reader";
import { describeStored } from "../frames/analyze";
import type { Demand, Extent, Module } from "../modules/module";
import { diskPath } from "../paths";
import { bindPorts, type Modules, moduleOf, sourceOf } from "./graph";
import { listInputFiles } from "./keys";
import type { Step } from "./schema";
import { resolveInProject } from "./step-paths";

const HEADERS_TRIED = 3;

/** `decodedBytes` is the scratch space that compressed files take once they have been read. */
type Source = Extent & { decodedBytes?: number };

export type Flow = { step: Step; module: Module; inputs: Source[]; output: Extent; demand: Demand };

async function measureSource(path: string): Promise<Source | undefined> {
  const files = listInputFiles(path);
  for (const [name] of files.slice(0, HEADERS_TRIED)) {
    try {
      const file = diskPath(path + name);
      const [{ info }, stored] = await Promise.all([describeStored(file), inspectImage(file)]);
      const [pixels, frames] = [info.width * info.height, files.length * (info.video_frames ?? 1)];
      const decodedBytes = "decode" in stored ? frames * pixels * info.planes * (stored.header.fullScale ? 2 : 4) : 0;
      return { pixels, channels: info.bayer ? 3 : info.planes, frames, aspect: info.width / info.height, decodedBytes };
    } catch {
      // The step that reads the file says what is wrong with it.
    }
  }
}

/** One for each step that is turned on and has something to read. */
export async function traceFlows(dir: string, steps: Step[], modules: Modules): Promise<Flow[]> {
  const flows = new Map<Step, Flow>();
  for (const step of steps) {
    const module = moduleOf(step, modules);
    const parameters = module?.parameters.safeParse(step.parameters).data;
    if (!module || !parameters || step.disabled) continue;
    const inputs: Source[] = [];
    for (const { connection } of bindPorts(module.inputs, step.inputs)) {
      const source = connection && sourceOf(steps, connection.path, modules);
      const extent = source?.producer
        ? flows.get(source.producer)?.output
        : source && (await measureSource(resolveInProject(dir, source.path)));
      if (extent) inputs.push(extent);
    }
    if (inputs.length === 0) continue;
    const { decodedBytes: _decodedBytes, ...input } = inputs[0];
    const demand = module.demand?.(parameters, input, inputs) ?? {};
    flows.set(step, { step, module, inputs, output: demand.output ?? input, demand });
  }
  return [...flows.values()];
}
