import type { Card, Image, Rect, Size } from "../../formats/image";
import type { BrightSubject } from "../../imaging/disc-levels";
import { blankImage, planesOf } from "../../imaging/planes";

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
};

export const PREVIEW_PX = 600;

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
