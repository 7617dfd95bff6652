// Tells a whole planet, Sun or Moon on a dark sky from a surface that fills the frame.
import { allocate, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Image, Rect, Size } from "../formats/image";
import { smoothingsOf } from "./detail-bands";
import { finiteSample, quantile } from "./statistics";
import type { Point } from "./transform";

export type SubjectKind = "disc" | "surface";

/** `rect` holds the disc, or the middle of a surface. Levels are those of the smoothed image. */
export type Subject = { kind: SubjectKind; sky: number; peak: number; threshold: number; rect: Rect };

export type DiscPlace = Point & { areaPx: number; isCutOff: boolean };

/** The limb lies at this share of the way from the sky to the peak. */
const LIMB_SHARE = 0.2;
/** A chord this share of the radius long means that a 200th of the radius is cut off. A moon at the edge is shorter. */
const CUT_CHORD_SHARE = 0.2;
const SURFACE_PATCH_SHARE = 0.45;
const SMALLEST_PATCH_PX = 24;
/** The twice smoothed image is spoilt this near to its edges. */
const RIM_PX = 6;

function brightEdgePixels(pixels: Float32Array, { width, height }: Size, rimPx: number, threshold: number): number {
  let count = 0;
  for (const y of [rimPx, height - 1 - rimPx]) {
    for (let x = rimPx; x < width - rimPx; x++) if (pixels[y * width + x] > threshold) count++;
  }
  for (const x of [rimPx, width - 1 - rimPx]) {
    for (let y = rimPx; y < height - rimPx; y++) if (pixels[y * width + x] > threshold) count++;
  }
  return count;
}

/** `smooth` is the address of a once smoothed image. With nothing above the threshold, x and y are NaN. */
export function locateDisc(smooth: number, size: Size, threshold: number): DiscPlace {
  const [{ width, height }, rimPx] = [size, 2];
  return withScratch(() => {
    const result = allocate(12);
    const corner = smooth + 4 * rimPx * (width + 1);
    kernels().centreAbove(corner, 4 * width, (width - 2 * rimPx) & ~3, height - 2 * rimPx, threshold, result);
    const [areaPx, x, y] = floatsAt(result, 3);
    const chordPx = brightEdgePixels(floatsAt(smooth, width * height), size, rimPx, threshold);
    const isCutOff = chordPx > Math.max(3, CUT_CHORD_SHARE * Math.sqrt(areaPx / Math.PI));
    return { x: x + rimPx, y: y + rimPx, areaPx, isCutOff };
  });
}

/** The rows or columns that hold at least a tenth as much of the disc as the fullest, which leaves moons out. */
function spanOf(counts: Int32Array): [start: number, length: number] {
  const least = Math.max(1, counts.reduce((a, b) => Math.max(a, b)) / 10);
  const [first, last] = [counts.findIndex((count) => count >= least), counts.findLastIndex((count) => count >= least)];
  const length = Math.min(counts.length, Math.max(SMALLEST_PATCH_PX, last - first + 1 + 2 * RIM_PX));
  return [Math.max(0, Math.min(counts.length - length, (first + last - length + 1) >> 1)), length];
}

function middleOf({ width, height }: Size): Rect {
  const [across, down] = [width, height].map((side) => Math.round(SURFACE_PATCH_SHARE * side));
  return { x: (width - across) >> 1, y: (height - down) >> 1, width: across, height: down };
}

/** Reads the first plane, which may be a Bayer mosaic, and must hold no NaN. A disc that is cut off is a surface. */
export function findSubject(image: Image, asked?: SubjectKind): Subject {
  const { width, height } = image;
  return withScratch(() => {
    const { buffers, levels } = smoothingsOf(image, 2);
    const inner = new Float32Array(Math.max(0, (width - 2 * RIM_PX) * (height - 2 * RIM_PX)));
    const [smooth, innerWidth] = [buffers.read(levels[2]), width - 2 * RIM_PX];
    for (let y = RIM_PX; y < height - RIM_PX; y++) {
      inner.set(smooth.subarray(y * width + RIM_PX, (y + 1) * width - RIM_PX), (y - RIM_PX) * innerWidth);
    }
    let peak = Number.NEGATIVE_INFINITY;
    for (let i = 0; i < inner.length; i++) if (inner[i] > peak) peak = inner[i];
    const darkest = quantile(inner, 0.02, 20_000);
    const threshold = darkest + LIMB_SHARE * (peak - darkest);
    const [columns, rows] = [new Int32Array(width), new Int32Array(height)];
    for (let i = 0; i < inner.length; i++) {
      if (!(inner[i] > threshold)) continue;
      columns[RIM_PX + (i % innerWidth)]++;
      rows[RIM_PX + Math.floor(i / innerWidth)]++;
    }
    const { areaPx, isCutOff } = locateDisc(levels[1], image, threshold);
    const kind = asked ?? (areaPx > 0 && !isCutOff ? "disc" : "surface");
    if (kind === "surface") return { kind, sky: darkest, peak, threshold, rect: middleOf(image) };
    const sky = quantile(
      finiteSample(inner, 20_000).filter((value) => value <= threshold),
      0.5,
    );
    const [[x, across], [y, down]] = [spanOf(columns), spanOf(rows)];
    return { kind, sky, peak, threshold, rect: { x, y, width: across, height: down } };
  });
}
