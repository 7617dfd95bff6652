// Stacks one region: a reference from the best frames, every candidate matched to it, and the best of them at each point.
import { withScratch } from "../../compute/memory";
import { type Executor, runEach } from "../../compute/task";
import type { Image, Rect } from "../../formats/image";
import { cropImage } from "../../imaging/geometry";
import { createLocalMatcher } from "../../imaging/local-shifts";
import { blankImage, planesOf } from "../../imaging/planes";
import { chooseAtEachPoint, removeCommonShift } from "../../imaging/point-choice";
import { type Grid, gridOver, withMargin } from "../../imaging/point-grid";
import { areaOf, wholeOf } from "../../imaging/rect";
import { cutTile } from "../../imaging/tiling";
import type { Point } from "../../imaging/transform";
import type { PixelSource } from "../pixel-source";
import { BRIGHTNESS_WEIGHTS } from "./area-reader";
import { inUnits } from "./clips";
import { type MatchInput, matchTask, type PlacedFrame, type SumInput, sumTask } from "./point-tasks";

/** Enough that the air's distortions average out, and few enough to be sharp. */
const REFERENCE_FRAMES = 48;

export type Candidate = Point & { source: PixelSource; gain: number };

export type StackJob = {
  /** Sharpest first. */
  candidates: Candidate[];
  /** How many frames each point takes. */
  kept: number;
  channels: number;
  sky: number;
  noise: number;
  executor: Executor;
};

export type RegionStack = {
  image: Image;
  grid: Grid;
  /** For each point: the expected error of one frame's shift, and the root mean square of the shifts. */
  errorsPx: Float32Array;
  shiftsPx: Float32Array;
};

function toBrightness(image: Image): Image {
  if (image.planes === 1) return image;
  const [[red, green, blue], [a, b, c]] = [planesOf(image), BRIGHTNESS_WEIGHTS];
  return { ...image, planes: 1, data: red.map((value, i) => a * value + b * green[i] + c * blue[i]) };
}

function place(candidates: Candidate[], sky: number, grid: Grid, region: Rect): PlacedFrame[] {
  return candidates.map(({ source, gain, x, y }) => {
    const [left, top] = [x, y].map((shift) => 2 * Math.round(shift / 2));
    const area = withMargin(grid, { x: region.x + left, y: region.y + top });
    return { source, gain, sky, area, start: { x: x - left, y: y - top } };
  });
}

async function sumFrames(
  { channels, executor }: StackJob,
  frames: SumInput["frames"],
  grid: Grid,
  region: Rect,
  onProgress?: (fraction: number) => void,
): Promise<Image> {
  const total = blankImage(grid.columns * grid.cellPx, grid.rows * grid.cellPx, channels + 1);
  const inputs = inUnits(frames, areaOf(region)).map((unit): SumInput => ({ frames: unit, grid, channels }));
  const waiting = new Map<SumInput, Float32Array>();
  let added = 0;
  await runEach(executor, sumTask, inputs, ({ sums }, input) => {
    waiting.set(input, sums);
    // Rounding depends on the order, so they are added in that of the frames.
    for (let next = waiting.get(inputs[added]); next; next = waiting.get(inputs[added])) {
      for (let i = 0; i < next.length; i++) total.data[i] += next[i];
      waiting.delete(inputs[added++]);
    }
    onProgress?.(added / inputs.length);
  });
  const cropped = cropImage(total, wholeOf(region));
  const planes = planesOf(cropped);
  const depth = planes[channels];
  for (const pixels of planes.slice(0, channels)) for (let i = 0; i < pixels.length; i++) pixels[i] /= depth[i];
  return { ...cropped, planes: channels, data: cropped.data.subarray(0, channels * depth.length) };
}

function uniformField({ columns, rows }: Grid, { x, y }: Point): Float32Array {
  const count = columns * rows;
  return new Float32Array(3 * count)
    .fill(1)
    .fill(x, 0, count)
    .fill(y, count, 2 * count);
}

/** The first `count` candidates, each moved as a whole. */
export function stackWholeFrames(job: StackJob, count: number, region: Rect): Promise<Image> {
  const grid = gridOver(region, 16);
  const frames = place(job.candidates.slice(0, count), job.sky, grid, region);
  return sumFrames(
    job,
    frames.map((frame) => ({ ...frame, field: uniformField(grid, frame.start) })),
    grid,
    region,
  );
}

export async function firstReference(job: StackJob, region: Rect): Promise<Image> {
  return toBrightness(await stackWholeFrames(job, Math.min(job.kept, REFERENCE_FRAMES), region));
}

function withRim(reference: Image, grid: Grid, sky: number): Image {
  return cutTile(reference, withMargin(grid, { x: 0, y: 0 }), [sky]);
}

export function pointErrorsPx(reference: Image, grid: Grid, { sky, noise }: StackJob): Float32Array {
  return withScratch(() => createLocalMatcher(withRim(reference, grid, sky), grid, noise).errorsPx);
}

async function matchFrames(
  { noise, sky, executor }: StackJob,
  frames: PlacedFrame[],
  grid: Grid,
  known: Image,
  onProgress?: (fraction: number) => void,
): Promise<Float32Array[]> {
  const [reference, length] = [withRim(known, grid, sky), 3 * grid.columns * grid.rows];
  const inputs = inUnits(frames, areaOf(known)).map((unit): MatchInput => ({ frames: unit, grid, reference, noise }));
  const results = new Map<MatchInput, Float32Array[]>();
  await runEach(executor, matchTask, inputs, ({ fields }, input) => {
    results.set(
      input,
      input.frames.map((_, index) => fields.subarray(index * length, (index + 1) * length)),
    );
    onProgress?.(results.size / inputs.length);
  });
  return inputs.flatMap((input) => results.get(input) ?? []);
}

/** `blurred` is the region's `firstReference`. */
export async function stackRegion(
  job: StackJob,
  region: Rect,
  cellPx: number,
  blurred: Image,
  onProgress: (fraction: number, message: string) => void,
): Promise<RegionStack> {
  const grid = gridOver(region, cellPx);
  const frames = place(job.candidates, job.sky, grid, region);
  function chosen(fields: Float32Array[], kept: number): SumInput["frames"] {
    const isUsed = chooseAtEachPoint(fields, kept);
    // A copy, since a view would carry the other frames' fields to the thread too.
    return fields.flatMap((field, index) => (isUsed[index] ? { ...frames[index], field: field.slice() } : []));
  }
  const best = Math.min(job.kept, REFERENCE_FRAMES);
  const first = await matchFrames(job, frames.slice(0, best), grid, blurred);
  const reference = toBrightness(await sumFrames(job, chosen(first, best), grid, region));

  const fields = await matchFrames(job, frames, grid, reference, (done) =>
    onProgress(0.1 + 0.55 * done, "Aligning each point"),
  );
  const shiftsPx = removeCommonShift(
    fields,
    frames.map(({ start }) => start),
  );
  const image = await sumFrames(job, chosen(fields, job.kept), grid, region, (done) =>
    onProgress(0.65 + 0.35 * done, "Stacking"),
  );
  return { image, grid, errorsPx: pointErrorsPx(reference, grid, job), shiftsPx };
}
