import { basename } from "node:path";
import type { Executor } from "../compute/task";
import type { Decision, LeftOut } from "../decision";
import type { Card, PixelLayout, RowOrder } from "../formats/image";
import { upsideDown } from "../formats/packing";
import { readHeader } from "../formats/reader";
import type { BayerPattern } from "../imaging/bayer";
import { median, rounded } from "../imaging/statistics";
import { combineToFile } from "./combine";
import type { FrameInfo } from "./frame";
import type { Layer } from "./frame-tile";
import { exposuresIn } from "./grouping";
import { cardsToKeep } from "./kept-cards";
import { everyFrameOf, keepReadable, lazyFrameOf, type OpenFrame, openFrames } from "./pixel-source";
import { type ChannelSample, sampleTask } from "./sample-task";

export type MasterKind = "dark" | "flat" | "bias" | "darkflat";
export type MasterMethod = "median" | "clipped_mean";

export type MasterRecipe = {
  kind: MasterKind;
  frames: FrameInfo[];
  method: MasterMethod;
  sigma: number;
  path: string;
  /** Of the lights. A flat is normalised in each of its colours. */
  bayer: BayerPattern | null;
  /** The master to subtract from flats. */
  offset?: PixelLayout;
  /** Frames that are stored the other way up are turned over. Without this, all are taken as they are stored. */
  rowOrder?: RowOrder;
};

export type MasterReport = { used: number; leftOut: LeftOut[]; level: number; fullScales: number[] };

const SATURATED_LEVEL = 0.97;
/** A flat must stand this far above its own noise, or dividing by it does harm. */
const FAINTEST_FLAT_SIGMA = 8;
/** A dark whose level is this far from the others' has seen light. */
const LEAK_SIGMA = 5;
const FRAMES_FOR_CLIPPING = 4;
/** A master of this many frames has a tenth of one frame's noise. */
const MOST_VIDEO_FRAMES = 100;

/** How many frames of each file go into a master: a still, or a video's share of the sample. */
function sampleSizes(files: Pick<FrameInfo, "video_frames">[]): number[] {
  const share = Math.min(1, MOST_VIDEO_FRAMES / exposuresIn(files.filter(({ video_frames }) => video_frames)));
  return files.map(({ video_frames = 1 }) => Math.max(1, Math.round(share * video_frames)));
}

export function framesInMaster(files: FrameInfo[]): number {
  return sampleSizes(files).reduce((sum, size) => sum + size, 0);
}

/** Each still, and frames spread evenly through each video. */
async function spreadSample(files: OpenFrame[]): Promise<OpenFrame[]> {
  const sizes = sampleSizes(files.map(({ frame }) => frame));
  const sample: OpenFrame[] = [];
  for (const [index, file] of files.entries()) {
    const sources = await everyFrameOf(file);
    for (let taken = 0; taken < sizes[index]; taken++) {
      sample.push({ ...file, source: sources[Math.floor(((taken + 0.5) * sources.length) / sizes[index])] });
    }
  }
  return sample;
}

export function chooseMasterMethod(parameter: string, frameCount: number): Decision<MasterMethod> {
  const clip = frameCount >= FRAMES_FOR_CLIPPING;
  const reason = clip
    ? `${frameCount} frames are enough to reject cosmic rays and average the rest, which is less noisy than a median.`
    : `${frameCount === 1 ? "1 frame is" : `${frameCount} frames are`} too few to measure a spread, so the median is taken.`;
  return { parameter, value: clip ? "clipped_mean" : "median", reason, evidence: { frames: frameCount } };
}

type Sampled = OpenFrame & ChannelSample;

function faultOf(kind: MasterKind, { frame, levels, noise }: Sampled, all: Sampled[]): string | null {
  if (kind === "flat") {
    if (Math.max(...levels) > SATURATED_LEVEL) return "is saturated";
    // One frame of a video is noisy by design, and only their mean counts.
    const sigmas = FAINTEST_FLAT_SIGMA / (frame.video_frames ? Math.min(2, Math.sqrt(all.length)) : 1);
    return levels.some((level, channel) => level <= sigmas * noise[channel]) ? "is too faint for a flat" : null;
  }
  const spread = median(all.map((other) => other.noise[0]));
  const excess = (levels[0] - median(all.map((other) => other.levels[0]))) / spread;
  return all.length > 2 && spread > 0 && excess > LEAK_SIGMA
    ? `is ${rounded(excess, 2)}σ brighter than the others`
    : null;
}

function layerOf(kind: MasterKind, { source, levels, noise }: Sampled): Layer {
  const gains = levels.map((level) => (kind === "flat" ? 1 / level : 1));
  const scaledNoise = Math.max(...noise.map((sigma, channel) => sigma * gains[channel]));
  return { source, transform: null, gains, offsets: [], weight: 1, noise: noise.map(() => scaledNoise) };
}

async function masterCards(recipe: MasterRecipe, first: string, used: number): Promise<Card[]> {
  const method = recipe.method === "median" ? "median" : `mean clipped at ${recipe.sigma} sigma`;
  return [
    ...cardsToKeep((await readHeader(first)).cards),
    { keyword: "IMAGETYP", value: `Master ${recipe.kind}` },
    { keyword: "STACKCNT", value: used, comment: "Frames combined" },
    { keyword: "HISTORY", value: `Noxara calibrate: master ${recipe.kind}, ${method} of ${used} frames` },
  ];
}

/** Writes the master, unless none of its frames can be used. A flat comes out at 1 in its middle. */
export async function buildMaster(
  recipe: MasterRecipe,
  executor: Executor,
  onProgress: (fraction: number) => void,
): Promise<MasterReport> {
  const { kind, bayer, offset, sigma } = recipe;
  const described = await keepReadable(recipe.frames, (frame) => frame.path, lazyFrameOf);
  // A black level stands in for a missing bias. A master dark or bias must keep it, to take it off the lights.
  const needsBlack = kind === "flat" && !offset && !recipe.frames[0].master;
  const masters = { bias: offset?.path };
  const opened = await openFrames(
    described.readable.map((frame) => ({ ...frame, masters, black_level: needsBlack ? frame.black_level : undefined })),
  );
  const sampled = await keepReadable(
    await spreadSample(opened.readable),
    ({ frame }) => frame.source,
    async ({ frame, source: { layout } }): Promise<Sampled> => {
      const isTurned = (recipe.rowOrder ?? frame.row_order) !== frame.row_order;
      const source = { layout: isTurned ? upsideDown(layout) : layout, bayer, dark: offset };
      return { frame, source, ...(await executor.run(sampleTask, source)) };
    },
  );
  const leftOut = [...described.leftOut, ...opened.leftOut, ...sampled.leftOut];
  const usable = sampled.readable.filter((entry) => {
    const fault =
      recipe.frames[0].master && entry.levels.every((level) => level > 0)
        ? null
        : faultOf(kind, entry, sampled.readable);
    const path = entry.frame.source;
    const subject = entry.frame.video_frames ? `A frame of ${basename(path)}` : basename(path);
    // A video's frames mostly share their fault, and one warning speaks for them.
    if (fault && !leftOut.some((other) => other.path === path)) {
      leftOut.push({
        path,
        reason: `${subject} ${fault}, so it was left out of the master ${kind}${entry.frame.video_frames ? ", with any others like it" : ""}.`,
      });
    }
    return !fault;
  });
  if (usable.length === 0) return { used: 0, leftOut, level: 0, fullScales: [] };

  const { source, width, height, planes, row_order } = usable[0].frame;
  const method = recipe.method === "median" ? "median" : "sigma_clip";
  const layers = usable.map((entry) => layerOf(kind, entry));
  const cards = await masterCards(recipe, source, usable.length);
  await combineToFile(
    { layers, planes, rejection: { method, sigma, iterations: 1, share: 0 }, pedestals: [], mapRejections: false },
    { path: recipe.path, width, height, cards, rowOrder: recipe.rowOrder ?? row_order },
    executor,
    onProgress,
  );
  const level = median(usable.map(({ levels }) => levels[levels.length >> 1]));
  return { used: usable.length, leftOut, level, fullScales: usable.map(({ frame }) => frame.full_scale) };
}
