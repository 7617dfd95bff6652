// Lays one image of a disc or surface over another, by their detail.
import type { Image, Size } from "../formats/image";
import { findSubject, type SubjectKind } from "./disc";
import { holeFillOf, measureDisc } from "./disc-levels";
import { warpImage } from "./geometry";
import { findShift, type Shift } from "./image-shift";
import { wholeOf } from "./rect";
import { cutTile } from "./tiling";
import { fromAffine, type Point, type Transform } from "./transform";

/** Below this correlation, the best match may be one of noise. */
export const LEAST_CORRELATION = 0.3;
/** The matcher leaves out a rim at each of its levels, which must not cut into a tightly cropped disc. */
const PADDING_SHARE = 0.25;
const SMALLEST_SIDE_PX = 32;

function withoutHoles(image: Image, kind: SubjectKind | undefined, size: Size, paddingPx: number): Image {
  const [fill] = holeFillOf(measureDisc(image, kind));
  const [width, height] = [size.width, size.height].map((side) => side + 2 * paddingPx);
  const data = new Float32Array(width * height).fill(fill);
  const filled = cutTile(image, wholeOf(image), [fill]).data;
  for (let y = 0; y < image.height; y++) {
    data.set(filled.subarray(y * image.width, (y + 1) * image.width), (y + paddingPx) * width + paddingPx);
  }
  return { width, height, planes: 1, data };
}

/** Both are mono. They may differ in size and brightness, and hold holes. */
export function matchSubject(reference: Image, image: Image, known?: SubjectKind): Shift {
  const size = { width: Math.max(reference.width, image.width), height: Math.max(reference.height, image.height) };
  if (Math.min(reference.width, reference.height) < SMALLEST_SIDE_PX) return { x: 0, y: 0, correlation: 0 };
  const kind = known ?? measureDisc(reference).kind;
  const { rect } = findSubject(withoutHoles(reference, kind, reference, 0), kind);
  const paddingPx = kind === "disc" ? Math.ceil(PADDING_SHARE * Math.max(rect.width, rect.height)) : 0;
  const [fixed, moved] = [reference, image].map((each) => withoutHoles(each, kind, size, paddingPx));
  return findShift(fixed, moved, { ...rect, x: rect.x + paddingPx, y: rect.y + paddingPx });
}

export function translation({ x, y }: Point): Transform {
  return fromAffine({ xx: 1, xy: 0, x0: x, yx: 0, yy: 1, y0: y });
}

/** Takes a mono image back by `shift`. Its edges are mirrored, so that no coloured border is left, and holes stay put. */
export function undoShift(image: Image, shift: Point, fill: number): Image {
  if (shift.x === 0 && shift.y === 0) return image;
  const margin = Math.ceil(Math.max(Math.abs(shift.x), Math.abs(shift.y))) + 1;
  const padded = { x: -margin, y: -margin, width: image.width + 2 * margin, height: image.height + 2 * margin };
  const transform = translation({ x: shift.x + margin, y: shift.y + margin });
  const result = warpImage(cutTile(image, padded, [fill]), transform, image, Number.POSITIVE_INFINITY);
  for (let i = 0; i < result.data.length; i++) result.data[i] += 0 * image.data[i];
  return result;
}
