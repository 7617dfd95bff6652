// A large frame is stacked in overlapping regions, which bounds the memory, and these are faded into each other.
import type { Decision } from "../../decision";
import type { Image, Rect, Size } from "../../formats/image";
import { blankImage, planesOf } from "../../imaging/planes";
import { gridOver, pointOf } from "../../imaging/point-grid";
import { median, rounded } from "../../imaging/statistics";
import type { Point } from "../../imaging/transform";
import type { Recorder } from "../../recorder";
import { firstReference, pointErrorsPx, type StackJob, stackRegion, stackWholeFrames } from "./stack-region";

const LARGEST_REGION_PX = 1024;
/** On each side of the line between two regions. */
const OVERLAP_PX = 48;
const SPACINGS_PX = [8, 16, 24, 32, 48, 64];
/** The closest spacing is worth its time only for a small disc, whose limb is never far from a point. */
const MOST_CLOSE_POINTS = 1000;
/** A point whose shift is known this well in one frame sharpens the stack. */
const WANTED_ERROR_PX = 0.25;
/** Beyond this error a point mostly follows its neighbours. */
const LARGEST_ERROR_PX = 0.7;
/** A point lies on the subject above this share of its brightest part. */
const LIT_SHARE = 0.15;

export type AlignmentPoint = Point & { isMeasured: boolean; shiftPx: number };
export type LuckyStack = { image: Image; points: AlignmentPoint[]; spacingPx: number | null };

/** `core` is the part that no other region answers for. Both start on Bayer cells. */
function regionsOf({ width, height }: Size): { region: Rect; core: Rect }[] {
  function spans(length: number): number[][] {
    const count = Math.ceil(length / LARGEST_REGION_PX);
    const cut = (index: number): number => (index === count ? length : 16 * Math.round((index * length) / count / 16));
    return Array.from({ length: count }, (_, index) => [cut(index), cut(index + 1)]);
  }
  return spans(height).flatMap(([top, bottom]) =>
    spans(width).map(([left, right]) => {
      const [x, y] = [left, top].map((start) => Math.max(0, start - OVERLAP_PX));
      return {
        region: {
          x,
          y,
          width: Math.min(width, right + OVERLAP_PX) - x,
          height: Math.min(height, bottom + OVERLAP_PX) - y,
        },
        core: { x: left, y: top, width: right - left, height: bottom - top },
      };
    }),
  );
}

function isLit({ width, height, data }: Image, { x, y }: Point, least: number): boolean {
  return x < width && y < height && data[y * width + x] > least;
}

function chooseSpacing(reference: Image, job: StackJob, leastLevel: number): Decision<number> {
  let [value, errorPx] = [0, Number.POSITIVE_INFINITY];
  for (value of SPACINGS_PX) {
    const grid = gridOver(reference, value);
    const lit = pointErrorsPx(reference, grid, job).filter((_, index) =>
      isLit(reference, pointOf(grid, index), leastLevel),
    );
    // A disc that falls between the points is too small for wider cells to help.
    if (lit.length === 0) break;
    if (value === SPACINGS_PX[0] && lit.length > MOST_CLOSE_POINTS) continue;
    errorPx = rounded(median(lit), 2);
    if (errorPx <= WANTED_ERROR_PX) break;
  }
  const reason =
    errorPx <= WANTED_ERROR_PX
      ? `At this spacing a typical point is placed to within ${errorPx} px in one frame.`
      : "The frames show little detail above their noise, so each point needs a wide area.";
  return { parameter: "point_spacing", value, reason, evidence: { point_error_px: errorPx } };
}

/** Falls from 1 to 0 across the middle half of an overlap. */
function fadeAlong(start: number, length: number, coreStart: number, coreLength: number): Float32Array {
  const ramp = (distance: number): number => Math.max(0, Math.min(1, distance / OVERLAP_PX + 0.5));
  return new Float32Array(length).map((_, at) => {
    const before = coreStart > start ? ramp(start + at + 0.5 - coreStart) : 1;
    return before * (coreStart + coreLength < start + length ? ramp(coreStart + coreLength - start - at - 0.5) : 1);
  });
}

function fadeIn(target: Float32Array, width: number, pixels: Float32Array, region: Rect, core: Rect): void {
  const across = fadeAlong(region.x, region.width, core.x, core.width);
  const down = fadeAlong(region.y, region.height, core.y, core.height);
  for (let y = 0; y < region.height; y++) {
    for (let x = 0; x < region.width; x++) {
      const share = across[x] * down[y];
      if (share > 0) target[(region.y + y) * width + region.x + x] += share * pixels[y * region.width + x];
    }
  }
}

/** In stored row order. A spacing of null aligns whole frames only. `peak` is the brightest part above the sky. */
export async function stackLuckily(
  job: StackJob & { peak: number },
  size: Size,
  spacing: number | "auto" | null,
  recorder: Recorder,
): Promise<LuckyStack> {
  const image = blankImage(size.width, size.height, job.channels);
  const points: AlignmentPoint[] = [];
  const leastLevel = job.sky + LIT_SHARE * job.peak;
  const offCentre = ({ x, y, width, height }: Rect): number =>
    Math.hypot(2 * x + width - size.width, 2 * y + height - size.height);
  // The middle comes first, since it decides the spacing.
  const regions = regionsOf(size).sort((a, b) => offCentre(a.core) - offCentre(b.core));
  let spacingPx = spacing === "auto" ? null : spacing;
  async function stackOnPoints(region: Rect, core: Rect, done: number): Promise<Image> {
    const reference = await firstReference(job, region);
    spacingPx ??= recorder.decide(chooseSpacing(reference, job, leastLevel));
    const stack = await stackRegion(job, region, spacingPx, reference, (fraction, message) =>
      recorder.progress((done + fraction) / regions.length, message),
    );
    for (const [index, errorPx] of stack.errorsPx.entries()) {
      const own = pointOf(stack.grid, index);
      const [x, y] = [own.x + region.x, own.y + region.y];
      const isInCore = x >= core.x && y >= core.y && x < core.x + core.width && y < core.y + core.height;
      if (!isInCore || !isLit(reference, own, leastLevel)) continue;
      points.push({ x, y, isMeasured: errorPx <= LARGEST_ERROR_PX, shiftPx: stack.shiftsPx[index] });
    }
    return stack.image;
  }
  for (const [done, { region, core }] of regions.entries()) {
    recorder.progress(done / regions.length, "Stacking the best frames");
    const stack = await (spacing === null
      ? stackWholeFrames(job, job.kept, region)
      : stackOnPoints(region, core, done));
    const targets = planesOf(image);
    for (const [plane, pixels] of planesOf(stack).entries()) fadeIn(targets[plane], size.width, pixels, region, core);
  }
  return { image, points, spacingPx };
}
