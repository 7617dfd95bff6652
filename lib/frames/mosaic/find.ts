// Whether a stack's frames make a mosaic, and where each of its panels lies.
import { basename } from "node:path";
import type { Executor } from "../../compute/task";
import { NoxaraError } from "../../errors";
import { chain } from "../../formats/geometry/affine";
import { readWcs } from "../../formats/geometry/wcs";
import type { Rect } from "../../formats/image";
import { MAX_SIDE_PX } from "../../formats/limits";
import type { Layout } from "../../imaging/mosaic/arrange";
import { toMosaic } from "../../imaging/mosaic/projection";
import { enclose, relativeTo, wholeOf } from "../../imaging/rect";
import { sum } from "../../imaging/statistics";
import type { Point } from "../../imaging/transform";
import type { TransformModel } from "../../imaging/transform-fit";
import { type AlignedSet, alignTo, alignToBest, starFieldOf } from "../align";
import type { Mosaic } from "../frame-set";
import type { MeasuredFrame } from "../measure";
import { affineThrough, samplePoints, transformThrough, wholeAreaOf } from "../regrid";
import { stackSolution } from "../stack-cards";
import { MOST_OFFSET, offsetBetween } from "./framing";
import { arrangeTask, groupTask } from "./panel-tasks";
import { mosaicSolution, type Solution, wcsLinks } from "./sky-ties";

/** Frames of one pointing match on this many stars, and a failure to match costs little. */
const GROUPING_STARS = 60;
/** A frame with fewer clear stars is too poor to stand for a panel. */
const FEWEST_CLEAR_STARS = 8;
const CLEAR_SIGNIFICANCE = 8;
/** With fewer of the frames aside, they are more likely a slip of the mount than a panel. */
export const LEAST_ASIDE_SHARE = 0.15;
const MOST_PANELS_SOLVED = 25;

/** `asideShare` of the frames point too far from the largest panel to be stacked with it. The largest comes first. */
export type FoundMosaic = Placed & { solutions: (Solution | undefined)[]; asideShare: number };
type Placed = { panels: AlignedSet[]; layout: Layout };

type Options = {
  model: TransformModel | "auto";
  reference?: MeasuredFrame;
  executor: Executor;
  solve(frame: MeasuredFrame): Promise<Solution | undefined>;
};

function placerOf({ panels, layout }: Placed, panel: number): (point: Point) => Point {
  return (point) => toMosaic(panels[panel].reference.frame, layout.poses[panel], layout.optics, point);
}

function asideShareOf(found: Placed): number {
  const [main] = found.panels.map(({ reference }) => reference.frame);
  const onMain = samplePoints(wholeOf(main));
  const toMain = affineThrough(onMain.map(placerOf(found, 0)), onMain);
  const aside = found.panels.filter(({ reference: { frame } }, panel) => {
    const points = samplePoints(wholeOf(frame));
    const placed = affineThrough(points, points.map(placerOf(found, panel)));
    return offsetBetween(frame, main, chain(placed, toMain)) > MOST_OFFSET;
  });
  const framesIn = (panels: AlignedSet[]): number => sum(panels.map(({ placements }) => placements.size));
  return framesIn(aside) / framesIn(found.panels);
}

async function solutionOf({ reference, placements }: AlignedSet): Promise<Solution | undefined> {
  const { width, height } = reference.frame;
  const frames = [...placements].map(([{ frame }, placement]) => ({ ...frame, ...placement }));
  frames.sort((a, b) => a.source.localeCompare(b.source));
  const wcs = readWcs(await stackSolution(reference.frame, frames, { width, height }));
  return wcs && { width, height, wcs };
}

/** Undefined where the frames show one pointing, or pointings that nothing ties together. */
export async function findMosaic(frames: MeasuredFrame[], options: Options): Promise<FoundMosaic | undefined> {
  const { model, reference, executor } = options;
  const clear = frames.filter(
    ({ stars }) => stars.filter(({ significance }) => significance >= CLEAR_SIGNIFICANCE).length >= FEWEST_CLEAR_STARS,
  );
  const brightest = clear.map((frame) => starFieldOf({ ...frame, stars: frame.stars.slice(0, GROUPING_STARS) }));
  const groups = await executor.run(groupTask, brightest);
  if (groups.length < 2) return undefined;

  const candidates: AlignedSet[] = [];
  for (const members of groups.map((group) => group.map((index) => clear[index]))) {
    const aligned = await (reference && members.includes(reference)
      ? alignTo(reference, members, model, executor)
      : alignToBest(members, model, executor));
    if (aligned?.placements.has(aligned.reference)) candidates.push(aligned);
  }
  if (candidates.length < 2) return undefined;
  const known = await Promise.all(candidates.map(solutionOf));
  const fields = candidates.map((panel) => starFieldOf(panel.reference));
  const frameCounts = candidates.map(({ placements }) => placements.size);
  const arrange = (): Promise<Layout> => executor.run(arrangeTask, { fields, frameCounts, byWcs: wcsLinks(known) });
  let layout = await arrange();
  const apartShare = 1 - sum(layout.members.map((index) => frameCounts[index])) / sum(frameCounts);
  if (apartShare >= LEAST_ASIDE_SHARE && candidates.length <= MOST_PANELS_SOLVED) {
    for (const [index, { reference }] of candidates.entries()) known[index] ??= await options.solve(reference);
    if (wcsLinks(known).length > 0) layout = await arrange();
  }
  const panels = layout.members.map((index) => candidates[index]);
  const solutions = layout.members.map((index) => known[index]);
  return panels.length < 2 ? undefined : { panels, layout, solutions, asideShare: asideShareOf({ panels, layout }) };
}

/** Frames that were too poor to be sorted join the panel that they share most stars with. */
export async function adoptStrays({ panels }: FoundMosaic, frames: MeasuredFrame[], options: Options): Promise<void> {
  const strays = frames.filter((frame) => !panels.some(({ placements }) => placements.has(frame)));
  const tries: AlignedSet[] = [];
  for (const { reference } of panels) tries.push(await alignTo(reference, strays, options.model, options.executor));
  for (const stray of strays) {
    const matched = tries.map(({ placements }) => placements.get(stray)?.alignment.matched_stars ?? 0);
    const best = matched.indexOf(Math.max(...matched));
    const placement = tries[best].placements.get(stray);
    if (placement) panels[best].placements.set(stray, placement);
  }
}

/** It starts on even pixels, so that maps at half size fit together. */
function boxAround(points: Point[]): Rect {
  const [[x, width], [y, height]] = (["x", "y"] as const).map((axis) => {
    const places = points.map((point) => point[axis]);
    const first = 2 * Math.floor(Math.min(...places) / 2);
    return [first, Math.ceil(Math.max(...places)) - first];
  });
  return { x, y, width, height };
}

/** The mosaic as `frames.json` holds it. */
export function describeMosaic(found: FoundMosaic): Mosaic {
  const panels = found.panels.map(({ reference, placements }, panel) => {
    const frames = [...placements].map(([{ frame }, { transform }]) => ({ ...frame, transform }));
    const own = samplePoints(wholeAreaOf(frames, reference.frame));
    const placed = own.map(placerOf(found, panel));
    const box = boxAround(placed);
    const inBox = placed.map(({ x, y }) => ({ x: x - box.x, y: y - box.y }));
    return { reference: reference.frame.source, box, transform: transformThrough(inBox, own) };
  });
  const whole = panels.map(({ box }) => box).reduce(enclose);
  if (!(Math.max(whole.width, whole.height) <= MAX_SIDE_PX)) {
    throw new NoxaraError(
      "failed",
      `The ${panels.length} panels around ${basename(panels[0].reference)} would make a mosaic of ${whole.width}×${whole.height}, and an image may be ${MAX_SIDE_PX} px a side. Process fewer panels at once.`,
    );
  }
  const placers = panels.map((_, panel) => placerOf(found, panel));
  return {
    width: whole.width,
    height: whole.height,
    panels: panels.map((panel) => ({ ...panel, box: relativeTo(panel.box, whole) })),
    wcs: mosaicSolution(found.solutions, placers, { x: -whole.x, y: -whole.y }),
  };
}
