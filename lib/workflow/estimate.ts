// What a run will need, from what each module declares for the data that it will get.
import { statfs } from "node:fs/promises";
import { NoxaraError } from "../errors";
import { sum } from "../imaging/statistics";
import { bytesOf, type Demand, readsFrames } from "../modules/module";
import { memoryBudgetBytes, MEGABYTE as SETTING_MEGABYTE } from "../settings";
import { type Flow, traceFlows } from "./flows";
import { type Modules, outputPorts } from "./graph";
import type { Estimate, Step } from "./schema";

const MEGABYTE = 1e6;
/** Node, the threads and their kernels, before any pixel is loaded. */
const BASE_MEMORY_BYTES = 200 * MEGABYTE;
/** What a thread takes for a region of lazy frames, where the budget allows it. */
const REGION_BYTES = 150 * MEGABYTE;
/** A step's preview and other details, for a picture of at least that size. */
const DETAILS_BYTES = MEGABYTE;

/** For a module that declares none: it holds its images whole, and its other outputs are small. */
function usualDemand({ module, step, inputs, output }: Flow): Required<Omit<Demand, "output" | "threadBytes">> {
  const images = outputPorts(module, step.parameters).filter(({ holds }) => holds === "image").length;
  const diskBytes = images * bytesOf(output);
  const readBytes = sum(inputs.map(bytesOf));
  // What was read for the step before is freed only some time after it has ended.
  return { diskBytes, memoryBytes: readsFrames(module) ? 0 : 2 * readBytes + diskBytes };
}

/** A step that has results needs room for its new ones only until they replace the old. */
export async function estimateRun(
  { dir, steps, due, modules }: { dir: string; steps: Step[]; due: Step[]; modules: Modules },
  slots: number,
): Promise<Estimate> {
  let [added, replaced, held] = [0, 0, 0];
  for (const flow of await traceFlows(dir, steps, modules)) {
    const { step, inputs, output } = flow;
    if (!due.includes(step)) continue;
    const [{ pixels, frames }] = inputs;
    const demand = { ...usualDemand(flow), ...flow.demand };
    const diskBytes = demand.diskBytes + Math.min(DETAILS_BYTES, output.pixels);
    if (step.key === undefined) added += diskBytes;
    else replaced = Math.max(replaced, diskBytes);
    for (const { decodedBytes = 0 } of inputs) added += decodedBytes;
    const regionBytes = Math.min(
      slots * Math.min(REGION_BYTES, 4 * pixels * frames),
      memoryBudgetBytes() - BASE_MEMORY_BYTES,
    );
    held = Math.max(held, (demand.memoryBytes || regionBytes) + slots * (demand.threadBytes ?? 0));
  }
  return { disk_bytes: Math.round(added + replaced), memory_bytes: Math.round(BASE_MEMORY_BYTES + held) };
}

export function megabytes(bytes: number): string {
  return `${(bytes / MEGABYTE).toLocaleString("en", { maximumSignificantDigits: 2 })} MB`;
}

/** A need and the smaller amount that there is, rounded away from each other so that they never read alike. */
export function shortfall(neededBytes: number, presentBytes: number, unitBytes: number = MEGABYTE): [string, string] {
  const digits = presentBytes < 10 * unitBytes ? 10 : 1;
  const show = (round: (value: number) => number, bytes: number): string =>
    `${(round((digits * bytes) / unitBytes) / digits).toLocaleString("en")} MB`;
  return [show(Math.ceil, neededBytes), show(Math.floor, presentBytes)];
}

export async function requireRoom({ disk_bytes }: Estimate, dir: string): Promise<void> {
  const { bavail, bsize, blocks } = await statfs(dir);
  // Some network shares report no size at all.
  if (disk_bytes <= bavail * bsize || blocks === 0) return;
  const [needed, free] = shortfall(disk_bytes, bavail * bsize);
  throw new NoxaraError(
    "failed",
    `The run needs about ${needed} of disk space, and the disk of ${dir} has ${free} free. Free some space, or clear the results of other projects. Nothing was changed.`,
  );
}

/** Only lazy frames keep to the budget: a finishing step needs its whole image. */
export function memoryWarning({ memory_bytes }: Estimate): string | undefined {
  if (memory_bytes <= memoryBudgetBytes()) return undefined;
  // In the setting's own unit, so that the budget reads as it was typed.
  const [needed, budget] = shortfall(memory_bytes, memoryBudgetBytes(), SETTING_MEGABYTE);
  return `The run needs about ${needed} of memory, and the budget is ${budget}. Close other programs and raise NOXARA_MEMORY_MB, or crop or resize the picture early.`;
}
