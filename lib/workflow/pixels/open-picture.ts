// Finds what a request names: an image, a step's folder of lazy frames, or one light.

import { existsSync, statSync } from "node:fs";
import { NoxaraError } from "../../errors";
import { describeFrame } from "../../frames/analyze";
import {
  FRAME_SET_FILE,
  type FrameSet,
  hasFrameSet,
  type LazyFrame,
  readFrameSet,
  shownFrameOf,
} from "../../frames/frame-set";
import { lazyFrameOf } from "../../frames/pixel-source";
import { subjectOf } from "../../modules/info";
import { MODULES } from "../../modules/registry";
import { diskPath } from "../../paths";
import { absentInputs } from "../frameless";
import { producerOf } from "../graph";
import type { Step } from "../schema";
import { resolveInProject } from "../step-paths";
import { loadWorkflow } from "../store";
import { createCache, fileKey } from "./cache";
import { framePicture } from "./frame-picture";
import type { Picture } from "./picture";
import type { PixelQuery } from "./schema";
import { storedPicture } from "./stored-picture";

/** Each holds up to about 30 MB of reductions. */
const pictures = createCache<Picture>(12);
const frameSets = createCache<FrameSet>(16);

type KeyedSet = FrameSet & { key: string };

async function openSet(folder: string): Promise<KeyedSet> {
  const key = fileKey(diskPath(folder, FRAME_SET_FILE));
  return { ...(await frameSets(key, () => readFrameSet(folder))), key };
}

function referenceOf({ frames, reference, mosaic }: FrameSet, { panel = 0 }: LazyFrame): LazyFrame | undefined {
  return frames.find(({ source }) => source === (mosaic?.panels[panel]?.reference ?? reference));
}

/** A still of a planet says so nowhere, but its workflow does. */
function showsDisc(steps: Step[]): boolean {
  return subjectOf(steps, MODULES) === "solar_system";
}

function pictureInSet(set: KeyedSet, frame: LazyFrame, steps: Step[]): Promise<Picture> {
  const isBright = showsDisc(steps) || frame.video_frames !== undefined;
  const key = `${set.key}:${frame.source}:${isBright}`;
  return pictures(key, () => framePicture(key, frame, (frame.transform && referenceOf(set, frame)) ?? frame, isBright));
}

/** By the last recipe for it in the workflow. Before any has been made, a light is only demosaiced. */
async function openLight(dir: string, file: string, aligned: boolean): Promise<Picture> {
  const { steps } = await loadWorkflow(dir);
  const outputs = steps.flatMap((step) => (step.disabled ? [] : step.outputs)).filter(({ type }) => type === "folder");
  for (const folder of outputs.map(({ path }) => resolveInProject(dir, path)).toReversed()) {
    const set = hasFrameSet(folder) ? await openSet(folder) : undefined;
    const frame = set?.frames.find(({ source, transform }) => source === file && (aligned || !transform));
    if (set && frame) return pictureInSet(set, frame, steps);
  }
  const key = `light:${fileKey(file)}:${showsDisc(steps)}`;
  return pictures(key, async () => {
    const frame = await lazyFrameOf(await describeFrame(file));
    return framePicture(key, frame, frame, showsDisc(steps) || frame.video_frames !== undefined);
  });
}

/** In a project that was shared without its frames, a step's preview is all that can be shown of them. */
async function openStandIn(dir: string, path: string): Promise<Picture | undefined> {
  const { steps } = await loadWorkflow(dir);
  if (absentInputs(steps, dir).length === 0) return undefined;
  const preview = producerOf(steps, path)?.preview;
  const file = preview && resolveInProject(dir, preview);
  if (file && existsSync(file)) return pictures(fileKey(file), () => storedPicture(file));
  throw new NoxaraError("not_found", `This project was shared without its raw frames, so ${path} cannot be shown.`);
}

export async function openPicture(dir: string, { path, frame }: Pick<PixelQuery, "path" | "frame">): Promise<Picture> {
  const place = resolveInProject(dir, path);
  if (statSync(place, { throwIfNoEntry: false })?.isFile()) {
    return frame ? openLight(dir, place, frame === "aligned") : pictures(fileKey(place), () => storedPicture(place));
  }
  const set = hasFrameSet(place) ? await openSet(place) : undefined;
  // The same frame as on the step's card.
  const shown = set && shownFrameOf(set);
  const isMissing = shown ? !existsSync(shown.source) : path.startsWith("raw/");
  const standIn = isMissing && (await openStandIn(dir, path));
  if (standIn) return standIn;
  if (set && shown) return pictureInSet(set, shown, (await loadWorkflow(dir)).steps);
  throw new NoxaraError("not_found", `The project has no picture at ${path}. Run the step that makes it.`);
}
