import type { Affine } from "../../formats/geometry/affine";
import type { Card, Image, Rect, Size } from "../../formats/image";
import type { BrightSubject } from "../../imaging/disc-levels";
import { blankImage, planesOf } from "../../imaging/planes";
import { areaOf, wholeOf } from "../../imaging/rect";
import { reduceImage } from "../../imaging/reduce";
import { reduceLinear } from "../../imaging/sketching/reduce-linear";
import { SKETCH_PX } from "../../modules/filters/sketch";
import type { Placements } from "../placements";
import { OVERVIEW_PX } from "./schema";

/** Something to look at. Its pixels are made when they are asked for. */
export type Picture = Size & {
  /** Changes whenever the pixels do. */
  key: string;
  linear: boolean;
  cards: readonly Card[];
  /** Absent for a star field. */
  subject?: BrightSubject;
  caption?: string;
  /** Single pixels from all over. Unlike averages they keep the noise, from which stretches are set. */
  sample(): Promise<Image>;
  /** Averaged down to OVERVIEW_PX. */
  overview(): Promise<Image>;
  /** Averaged down to PREVIEW_PX. */
  preview(): Promise<Image>;
  /** At full resolution. */
  region?(rect: Rect): Promise<Image>;
  whole?(): Promise<Image>;
  /** For a live preview: where it lies in the files that it starts from. */
  placements?: Placements;
  /** For a live preview, whose `cards` are those of the first file: from its pixels to per cent of the uncropped image. */
  toField?: Affine;
};

export const PREVIEW_PX = SKETCH_PX;

const SAMPLE_PIXELS = 60_000;

/** Every `step`-th pixel of a rectangle. */
export function pickPixels(image: Image, { x: left, y: top, width, height }: Rect, step: number = 1): Image {
  const result = blankImage(Math.ceil(width / step), Math.ceil(height / step), image.planes);
  const sources = planesOf(image);
  planesOf(result).forEach((target, plane) => {
    const source = sources[plane];
    for (let y = 0, at = 0; y < height; y += step) {
      for (let x = 0; x < width; x += step) target[at++] = source[(top + y) * image.width + left + x];
    }
  });
  return result;
}

/** `isFaint`, 1 or 0, is for linear data that will be stretched hard. */
export function reductionsOf(image: Image, isFaint: number): Record<"sample" | "overview" | "preview", Image> {
  // An odd step meets every colour of a mosaic.
  const sample = pickPixels(image, wholeOf(image), Math.floor(Math.sqrt(areaOf(image) / SAMPLE_PIXELS)) | 1);
  const reduce = (from: Image, sidePx: number): Image =>
    isFaint ? reduceLinear(from, sidePx, image) : reduceImage(from, sidePx);
  const overview = reduce(image, OVERVIEW_PX);
  return { sample, overview, preview: reduce(overview, PREVIEW_PX) };
}
