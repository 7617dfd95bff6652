// What a project can still do when it was shared without its raw frames.

import { existsSync } from "node:fs";
import { readsFrames } from "../modules/module";
import { diskPath } from "../paths";
import { ABSENT_LIST, absentFrames } from "./absent-frames";
import { ancestorsOf, type Modules, moduleOf } from "./graph";
import { listInputFiles } from "./keys";
import type { Step } from "./schema";
import { inputPathFault, tidyPath } from "./step-paths";

/** The inputs of these steps whose frames were left out of an archive, and have not been put back. */
export function absentInputs(steps: Step[], dir: string): string[] {
  if (!existsSync(diskPath(dir, ABSENT_LIST))) return [];
  const paths = new Set(steps.flatMap(({ inputs }) => inputs.map(({ path }) => tidyPath(path))));
  return [...paths].filter(
    (path) =>
      !inputPathFault(path) && absentFrames(dir, path).length > 0 && listInputFiles(diskPath(dir, path)).length === 0,
  );
}

/** Why the step cannot run, if it needs absent frames. Frames are lazy, so every step up to a stack reads them. */
export function framelessFault(steps: Step[], step: Step, dir: string, modules: Modules): string | undefined {
  const module = moduleOf(step, modules);
  if (step.disabled || !module || !readsFrames(module)) return undefined;
  const absent = absentInputs([...ancestorsOf(steps, step), step], dir);
  if (absent.length === 0) return undefined;
  return (
    "it cannot run again, because this project was shared without its raw frames. " +
    `Only the steps after the stack can. Undo any change to it, or put the frames back in ${absent.join(", ")}.`
  );
}
