// A workflow has a branch for each filter. Which filter a step works on, and what it all comes from.
import { posix } from "node:path";
import { MODULES } from "../../modules/registry";
import { ancestorsOf, mainInput, producerOf } from "../graph";
import type { Step } from "../schema";
import { tidyPath } from "../step-paths";
import { bandOf } from "./bands";

/** The lights, or the finished stacks, that a step's result is made from. */
export function rootsOf(steps: Step[], step: Step): string[] {
  const paths = [...ancestorsOf(steps, step), step].flatMap((each) => mainInput(each, MODULES)?.path ?? []);
  return [...new Set(paths.filter((path) => !producerOf(steps, path)).map(tidyPath))].sort();
}

/** Each filter's lights lie in a folder whose name holds the filter's, perhaps beside a target's. */
export function filterOfFolder(path: string): string | undefined {
  const folder = tidyPath(path).split("/")[2];
  if (folder === undefined || posix.extname(folder)) return undefined;
  return folder.split("_").findLast((word) => bandOf(word)) ?? folder;
}

/** Undefined for the only branch, and for a step that works on several. */
export function filterOf(steps: Step[], step: Step): string | undefined {
  const [root, ...others] = rootsOf(steps, step);
  return root === undefined || others.length > 0 ? undefined : filterOfFolder(root);
}
