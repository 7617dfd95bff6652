// Finds how far a picture with no stars has moved, by correlating its detail from coarse to fine.
import { allocate, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Image, Rect } from "../formats/image";
import { meansOver, smoothingsOf } from "./detail-bands";
import { intersect } from "./rect";
import { reduceImage } from "./reduce";

/** What lies at p in the reference lies at p + (x, y) in the image. `correlation` is 1 for a perfect match. */
export type Shift = { x: number; y: number; correlation: number };

/** The coarsest level still shows the patch at least this wide. */
const SMALLEST_PATCH_PX = 16;
/** The band's filter spoils this much of each edge. */
const RIM_PX = 6;
const REFINE_PX = 2;

type Level = { address: number; width: number; inner: Rect };

function pyramidOf(image: Image, depth: number): Level[] {
  const levels: Level[] = [];
  for (let reduced = image; levels.length < depth; ) {
    const { width, height } = reduced;
    const inner = { x: RIM_PX, y: RIM_PX, width: width - 2 * RIM_PX, height: height - 2 * RIM_PX };
    levels.push({ address: smoothingsOf(reduced, 2).band(1, 2), width, inner });
    if (levels.length < depth) reduced = reduceImage(reduced, Math.ceil(Math.max(width, height) / 2));
  }
  return levels;
}

function matchLevel(reference: Level, image: Level, wanted: Rect, guess: Shift | undefined): Shift {
  const moved = { ...image.inner, x: image.inner.x - (guess?.x ?? 0), y: image.inner.y - (guess?.y ?? 0) };
  const reach = guess ? REFINE_PX + 1 : 0;
  const room = {
    x: moved.x + reach,
    y: moved.y + reach,
    width: moved.width - 2 * reach,
    height: moved.height - 2 * reach,
  };
  const own = intersect(wanted, reference.inner);
  const patch = own && (guess ? intersect(own, room) : own);
  if (!patch || patch.width < 4) return { x: 0, y: 0, ...guess, correlation: 0 };
  const columns = patch.width & ~3;
  const energy = meansOver(reference.address, reference.width, patch).square * columns * patch.height;
  const [sums, known] = [allocate(12), reference.address + 4 * (patch.y * reference.width + patch.x)];
  function correlationAt(x: number, y: number): number {
    const { x: left, y: top, height } = patch as Rect;
    const at = image.address + 4 * ((top + y) * image.width + left + x);
    kernels().sumProducts(at, 4 * image.width, known, 4 * reference.width, columns, height, sums);
    const [product, square] = floatsAt(sums, 2);
    return product / Math.sqrt(square * energy) || 0;
  }
  const span = (axis: "x" | "y", side: "width" | "height"): number[] =>
    guess
      ? [guess[axis] - REFINE_PX, guess[axis] + REFINE_PX]
      : [RIM_PX - patch[axis], RIM_PX + image.inner[side] - patch[axis] - patch[side]];
  const [[left, right], [top, bottom]] = [span("x", "width"), span("y", "height")];
  let best = { x: guess?.x ?? 0, y: guess?.y ?? 0, correlation: 0 };
  for (let y = top; y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const correlation = correlationAt(x, y);
      if (correlation > best.correlation) best = { x, y, correlation };
    }
  }
  if (best.correlation === 0) return best;
  // The top of the quadric through the nine nearest values, which also holds where belts run aslant.
  const near = (dx: number, dy: number): number => correlationAt(best.x + dx, best.y + dy);
  const [west, east, north, south] = [near(-1, 0), near(1, 0), near(0, -1), near(0, 1)];
  const [xx, yy] = [west + east, north + south].map((pair) => pair - 2 * best.correlation);
  const xy = (near(1, 1) + near(-1, -1) - near(1, -1) - near(-1, 1)) / 4;
  const [slopeX, slopeY, determinant] = [(east - west) / 2, (south - north) / 2, xx * yy - xy * xy];
  const part = (value: number): number => (determinant > 0 ? Math.max(-1, Math.min(1, value / determinant)) : 0);
  const [dx, dy] = [part(xy * slopeY - yy * slopeX), part(xy * slopeX - xx * slopeY)];
  return { x: best.x + dx, y: best.y + dy, correlation: best.correlation + (slopeX * dx + slopeY * dy) / 2 };
}

/**
 * Prepares to look for `patch` of the reference in other images, wherever it fits. Only first planes are read, and they
 * must hold no NaN. The finder lasts until the enclosing `withScratch` ends.
 */
export function createShiftFinder(reference: Image, patch: Rect): (image: Image) => Shift {
  const depth = 1 + Math.max(0, Math.floor(Math.log2(Math.min(patch.width, patch.height) / SMALLEST_PATCH_PX)));
  const known = pyramidOf(reference, depth);
  return (image) =>
    withScratch(() => {
      const levels = pyramidOf(image, depth);
      let shift: Shift | undefined;
      for (let level = depth - 1; level >= 0; level--) {
        const [x, y, width, height] = [patch.x, patch.y, patch.width, patch.height].map((length) => length >> level);
        const guess = shift && { ...shift, x: Math.round(2 * shift.x), y: Math.round(2 * shift.y) };
        shift = matchLevel(known[level], levels[level], { x, y, width, height }, guess);
      }
      return shift as Shift;
    });
}

export function findShift(reference: Image, image: Image, patch: Rect): Shift {
  return withScratch(() => createShiftFinder(reference, patch)(image));
}
