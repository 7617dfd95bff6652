// Results made from frames that can no longer be had must not be replaced by accident.
import { NoxaraError } from "../errors";
import {
  type FrameFault,
  findFrameFaults,
  findRetimed,
  readFingerprints,
  recordFingerprints,
} from "../frames/fingerprints";
import { ancestorsOf } from "./graph";
import type { Step } from "./schema";
import { inputPathFault, isWithin } from "./step-paths";

const MOST_NAMED = 3;

const PREDICATES: Record<FrameFault["kind"], [one: string, many: string]> = {
  changed: ["has changed since it was imported", "have changed since they were imported"],
  missing: ["is no longer there", "are no longer there"],
  unreachable: ["cannot be reached; its drive may be unplugged", "cannot be reached; their drive may be unplugged"],
};

function describeFaults(faults: FrameFault[]): string {
  const sentences = Object.entries(PREDICATES).flatMap(([kind, [one, many]]) => {
    const paths = faults.filter((fault) => fault.kind === kind).map(({ path }) => path);
    const more = paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : "";
    return paths.length ? `${paths.slice(0, MOST_NAMED).join(", ")}${more} ${paths.length > 1 ? many : one}.` : [];
  });
  return sentences.join(" ");
}

export type FrameGuard = {
  warnings: string[];
  /** Throws if frames have changed or gone since the step began. */
  confirm(): void;
};

/**
 * For a step that reads raw frames, itself or through a frames.json. A step with no results to lose, or that the user
 * has forced, takes the frames as they are, with a warning. Deleting frames by hand is a way to leave them out.
 */
export async function guardFrames(dir: string, steps: Step[], step: Step, isForced: boolean): Promise<FrameGuard> {
  const line = [...ancestorsOf(steps, step), step];
  const folders = line.flatMap(({ inputs }) => inputs.map(({ path }) => path));
  async function watched(): Promise<Parameters<typeof findFrameFaults>[1]> {
    const entries = Object.entries((await readFingerprints(dir)).frames);
    const isRead = (path: string): boolean => folders.some((folder) => isWithin(path, folder));
    return Object.fromEntries(entries.filter(([path]) => !inputPathFault(path) && isRead(path)));
  }
  const hasResults = step.key !== undefined;
  const stop = (faults: FrameFault[]): NoxaraError => {
    const way = `Put the frames back, or plug their drive in, and run again; or run from ${line[0].name} (${line[0].id}) to take them as they are.`;
    return new NoxaraError("bad_file", `${describeFaults(faults)} The earlier results are kept. ${way}`);
  };

  let frames = await watched();
  const faults = findFrameFaults(dir, frames);
  const grave = faults.filter(({ kind }) => kind !== "missing");
  if (grave.length > 0 && hasResults && !isForced) throw stop(grave);
  const toRecord = new Set([...faults.map(({ path }) => path), ...findRetimed(dir, frames)]);
  if (toRecord.size > 0) {
    await recordFingerprints(dir, [...toRecord]);
    frames = await watched();
  }
  return {
    warnings: faults.length > 0 ? [describeFaults(faults)] : [],
    confirm(): void {
      const fresh = findFrameFaults(dir, frames);
      if (fresh.length > (hasResults ? 0 : Object.keys(frames).length / 2)) throw stop(fresh);
    },
  };
}
