import { type Affine, UNMOVED } from "../../formats/geometry/affine";
import type { Image, Size } from "../../formats/image";
import { blankImage, planesOf } from "../planes";

/** The image on another grid, with NaN outside it. It takes the nearest pixels, since interpolating would calm their noise. */
export function layOver(image: Image, toImage: Affine, { width, height }: Size): Image {
  const isUnmoved = Object.entries(UNMOVED).every(
    ([name, value]) => Math.abs(toImage[name as keyof Affine] - value) < 1e-9,
  );
  if (isUnmoved && width === image.width && height === image.height) return image;
  const { xx, xy, x0, yx, yy, y0 } = toImage;
  const result = blankImage(width, height, image.planes);
  const sources = planesOf(image);
  for (const [plane, target] of planesOf(result).entries()) {
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at++) {
        const column = Math.round(xx * x + xy * y + x0);
        const row = Math.round(yx * x + yy * y + y0);
        const isInside = column >= 0 && row >= 0 && column < image.width && row < image.height;
        target[at] = isInside ? sources[plane][row * image.width + column] : Number.NaN;
      }
    }
  }
  return result;
}
