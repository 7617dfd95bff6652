// Quick and rough resampling, for pictures that are only looked at.
import { type Affine, chain, fromCoarser, zoomOf } from "../../formats/geometry/affine";
import type { Image, Size } from "../../formats/image";
import { blankImage } from "../planes";
import { reduceImage } from "../reduce";

/** Bilinear, after averaging away what the result is too coarse to hold. Beyond its edges the image goes on as it ends. */
export function sampleThrough(image: Image, toImage: Affine, size: Size): Image {
  const longSide = Math.max(image.width, image.height);
  const longSideWanted = Math.ceil(longSide / Math.max(1, Math.round(zoomOf(toImage))));
  const { width, height, planes, data } = reduceImage(image, longSideWanted);
  const { xx, xy, x0, yx, yy, y0 } = chain(toImage, fromCoarser(1 / Math.ceil(longSide / longSideWanted)));
  const result = blankImage(size.width, size.height, planes);
  for (let row = 0; row < size.height; row++) {
    for (let column = 0; column < size.width; column++) {
      const x = Math.max(0, Math.min(width - 1, xx * column + xy * row + x0));
      const y = Math.max(0, Math.min(height - 1, yx * column + yy * row + y0));
      const left = x | 0;
      const top = y | 0;
      const right = x > left ? 1 : 0;
      const below = y > top ? width : 0;
      for (let plane = 0; plane < planes; plane++) {
        const at = (plane * height + top) * width + left;
        const upper = data[at] + (x - left) * (data[at + right] - data[at]);
        const lower = data[at + below] + (x - left) * (data[at + below + right] - data[at + below]);
        result.data[(plane * size.height + row) * size.width + column] = upper + (y - top) * (lower - upper);
      }
    }
  }
  return result;
}

/** The whole image at another size. */
export function fitImage(image: Image, width: number, height: number): Image {
  if (image.width === width && image.height === height) return image;
  const reduced = reduceImage(image, Math.max(width, height));
  if (reduced.width === width && reduced.height === height) return reduced;
  return sampleThrough(image, fromCoarser(image.width / width, image.height / height), { width, height });
}
