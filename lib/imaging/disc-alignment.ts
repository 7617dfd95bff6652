// Lays one image of a disc or surface over another, by their detail.
import { withScratch } from "../compute/memory";
import type { Image, Size } from "../formats/image";
import { findSubject, type SubjectKind } from "./disc";
import { holeFillOf, measureDisc } from "./disc-levels";
import { warpImage } from "./geometry";
import { findShift, type Shift } from "./image-shift";
import { blankImage } from "./planes";
import { createTileBuffers, gaussianTaps } from "./tile-buffers";
import { cutTile } from "./tiling";
import { fromAffine, type Point, type Transform } from "./transform";

/** Below this correlation, the best match may be one of chance. */
export const LEAST_CORRELATION = 0.5;
/** Demosaicing gives all channels the same finest detail and noise, which would match best at no shift at all. */
const BLUR_SIGMA_PX = 3.5;
const BLUR_TAPS = gaussianTaps(BLUR_SIGMA_PX);
/** The matcher leaves out a rim at each of its levels, which must not cut into a tightly cropped disc. */
const PADDING_SHARE = 0.25;
const SMALLEST_SIDE_PX = 32;

/** At the corner of a blank of this size, with a border. Its holes and the blank are at the level of its surroundings, zero. */
function onBlank(image: Image, kind: SubjectKind, size: Size, borderPx: number): Image {
  const [fill] = holeFillOf(measureDisc(image, kind));
  const result = blankImage(8 * Math.ceil((size.width + 2 * borderPx) / 8), size.height + 2 * borderPx, 1);
  for (let y = 0; y < image.height; y++) {
    const row = (y + borderPx) * result.width + borderPx;
    for (let x = 0; x < image.width; x++) result.data[row + x] = image.data[y * image.width + x] - fill || 0;
  }
  return result;
}

function blurred(image: Image): Image {
  return withScratch(() => {
    const buffers = createTileBuffers(image, BLUR_TAPS.length);
    const pixels = buffers.create(image.data);
    buffers.blur(pixels, pixels, BLUR_TAPS);
    return { ...image, data: buffers.read(pixels).slice() };
  });
}

/** Both are mono. They may differ in size and brightness, and hold holes. */
export function matchSubject(reference: Image, image: Image, known?: SubjectKind): Shift {
  const size = { width: Math.max(reference.width, image.width), height: Math.max(reference.height, image.height) };
  if (Math.min(reference.width, reference.height) < SMALLEST_SIDE_PX) return { x: 0, y: 0, correlation: 0 };
  const kind = known ?? measureDisc(reference).kind;
  const { rect } = findSubject(onBlank(reference, kind, reference, 0), kind);
  const borderPx =
    BLUR_TAPS.length + (kind === "disc" ? Math.ceil(PADDING_SHARE * Math.max(rect.width, rect.height)) : 0);
  const [fixed, moved] = [reference, image].map((each) => blurred(onBlank(each, kind, size, borderPx)));
  return findShift(fixed, moved, { ...rect, x: rect.x + borderPx, y: rect.y + borderPx });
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
