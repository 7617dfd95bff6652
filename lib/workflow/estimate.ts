// What a run will need, worked out from one header in each folder of frames.
import { statfs } from "node:fs/promises";
import { NoxaraError } from "../errors";
import { inspectImage } from "../formats/reader";
import { describeStored } from "../frames/analyze";
import type { Demand, Extent, Module } from "../modules/module";
import { diskPath } from "../paths";
import { memoryBudgetBytes } from "../settings";
import { bindPorts, type Modules, moduleOf, outputPorts, sourceOf } from "./graph";
import { listInputFiles } from "./keys";
import type { Estimate, Step } from "./schema";
import { resolveInProject } from "./step-paths";

const MEGABYTE = 1e6;
/** Node, the threads and their kernels, before any pixel is loaded. */
const BASE_MEMORY_BYTES = 200 * MEGABYTE;
/** What a thread takes for a region of lazy frames, where the budget allows it. */
const REGION_BYTES = 150 * MEGABYTE;
/** A finishing step holds its input, its result and about one working copy. */
const IMAGE_COPIES = 3;
/** A step's preview and other details, for a picture of at least that size. */
const DETAILS_BYTES = MEGABYTE;
const HEADERS_TRIED = 3;

type Source = Extent & { decodedBytes: number };

async function measureSource(path: string): Promise<Source | undefined> {
  const files = listInputFiles(path);
  for (const [name] of files.slice(0, HEADERS_TRIED)) {
    try {
      const file = diskPath(path + name);
      const [{ info }, stored] = await Promise.all([describeStored(file), inspectImage(file)]);
      const [pixels, frames] = [info.width * info.height, files.length * (info.video_frames ?? 1)];
      const decodedBytes = "decode" in stored ? frames * pixels * info.planes * (stored.header.fullScale ? 2 : 4) : 0;
      return { pixels, channels: info.bayer ? 3 : info.planes, frames, decodedBytes };
    } catch {
      // The step that reads the file says what is wrong with it.
    }
  }
}

function usualDemand(module: Module, step: Step, input: Extent, assists: number): Required<Demand> {
  const imageBytes = 4 * input.pixels * input.channels;
  const outputBytes = {
    raw: 0,
    frames: 4 * input.pixels * assists + (step.parameters.write_frames === true ? input.frames * imageBytes : 0),
    image: imageBytes,
    picture: imageBytes / 2,
  };
  const diskBytes = outputPorts(module, step.parameters).reduce((total, { holds }) => total + outputBytes[holds], 0);
  const memoryBytes = module.inputs[0]?.holds === "image" ? IMAGE_COPIES * imageBytes : 0;
  return { output: input, diskBytes, memoryBytes };
}

/** A step that has results needs room for its new ones only until they replace the old. */
export async function estimateRun(
  { dir, steps, due, modules }: { dir: string; steps: Step[]; due: Step[]; modules: Modules },
  slots: number,
): Promise<Estimate> {
  const extents = new Map<Step, Extent>();
  let [added, replaced, held] = [0, 0, 0];
  for (const step of steps) {
    const module = moduleOf(step, modules);
    const parameters = module?.parameters.safeParse(step.parameters).data;
    if (!module || !parameters || step.disabled) continue;
    const inputs: (Extent & { decodedBytes?: number })[] = [];
    for (const { connection } of bindPorts(module.inputs, step.inputs)) {
      const source = connection && sourceOf(steps, connection.path, modules);
      const extent = source?.producer
        ? extents.get(source.producer)
        : source && (await measureSource(resolveInProject(dir, source.path)));
      if (extent) inputs.push(extent);
    }
    if (inputs.length === 0) continue;
    const { pixels, channels, frames } = inputs[0];
    const input = { pixels, channels, frames };
    const demand = { ...usualDemand(module, step, input, inputs.length - 1), ...module.demand?.(parameters, input) };
    extents.set(step, demand.output);
    if (!due.includes(step)) continue;
    const diskBytes = demand.diskBytes + Math.min(DETAILS_BYTES, pixels);
    if (step.key === undefined) added += diskBytes;
    else replaced = Math.max(replaced, diskBytes);
    for (const { decodedBytes = 0 } of inputs) added += decodedBytes;
    const regionBytes = Math.min(
      slots * Math.min(REGION_BYTES, 4 * pixels * frames),
      memoryBudgetBytes() - BASE_MEMORY_BYTES,
    );
    held = Math.max(held, demand.memoryBytes || regionBytes);
  }
  return { disk_bytes: Math.round(added + replaced), memory_bytes: Math.round(BASE_MEMORY_BYTES + held) };
}

export function megabytes(bytes: number): string {
  return `${(bytes / MEGABYTE).toLocaleString("en", { maximumSignificantDigits: 2 })} MB`;
}

export async function requireRoom({ disk_bytes }: Estimate, dir: string): Promise<void> {
  const { bavail, bsize, blocks } = await statfs(dir);
  // Some network shares report no size at all.
  if (disk_bytes <= bavail * bsize || blocks === 0) return;
  throw new NoxaraError(
    "failed",
    `The run needs about ${megabytes(disk_bytes)} of disk space, and the disk of ${dir} has ${megabytes(bavail * bsize)} free. Free some space, or clear the results of other projects. Nothing was changed.`,
  );
}

/** Only lazy frames keep to the budget: a finishing step needs its whole image. */
export function memoryWarning({ memory_bytes }: Estimate): string | undefined {
  if (memory_bytes <= memoryBudgetBytes()) return undefined;
  return `The run needs about ${megabytes(memory_bytes)} of memory, and the budget is ${megabytes(memoryBudgetBytes())}. Close other programs, or crop or resize the picture early.`;
}
