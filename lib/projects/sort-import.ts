// A folder as an import takes it: with the user's corrections, and each light given to a stack.
import { NoxaraError } from "../errors";
import { analyzeFolder } from "../frames/analyze";
import type { Analysis, FrameInfo, StackName } from "../frames/frame";
import type { Description } from "../frames/frame-info";
import { chooseStacks } from "../frames/stack-choice";
import { pathInFolder, retypeFrames } from "./retype";
import type { AddFramesBody, FrameStacks, FrameTypes } from "./schema";

/** `stack` is for every light that `frameStacks` does not name. */
export type Choices = { frameTypes?: FrameTypes; frameStacks?: FrameStacks; stack?: Partial<StackName> };

export function choicesIn({ frame_types, frame_stacks, stack }: AddFramesBody): Choices {
  return { frameTypes: frame_types, frameStacks: frame_stacks, stack };
}

/** `known` are the frames of the project that the folder is added to, and its lights have their `stack`. */
export async function sortImport(
  folder: string,
  { frameTypes, frameStacks = {}, stack }: Choices = {},
  known: Description[] = [],
): Promise<Analysis> {
  const analysis = await analyzeFolder(folder, known, (found) => retypeFrames(found, frameTypes));
  const pathOf = ({ path }: { path: string }): string => pathInFolder(analysis.folder, path);
  const stacks = new Map(Object.entries(frameStacks));
  const present = new Set([...analysis.files, ...analysis.skipped].map(pathOf));
  const unknown = [...stacks.keys()].find((path) => !present.has(path));
  if (unknown !== undefined) {
    throw new NoxaraError("invalid", `frame_stacks: ${analysis.folder} holds no frame ${JSON.stringify(unknown)}.`);
  }
  const lights = known.flatMap(({ info }): FrameInfo[] => (info.type === "LIGHT" ? [info] : []));
  return chooseStacks(analysis, lights, (light) => stacks.get(pathOf(light)) ?? stack);
}
