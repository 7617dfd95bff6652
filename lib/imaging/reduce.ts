import type { Image } from "../formats/image";
import { blankImage, planesOf } from "./planes";

/**
 * Averages square blocks so that the long side is at most `maxSidePx`. A whole factor keeps the noise
 * even across the image. Pixels with no data are left out of each mean.
 */
export function reduceImage(image: Image, maxSidePx: number): Image {
  const factor = Math.ceil(Math.max(image.width, image.height) / maxSidePx);
  if (factor <= 1) return image;
  const result = blankImage(Math.ceil(image.width / factor), Math.ceil(image.height / factor), image.planes);
  const columns = Int32Array.from({ length: image.width }, (_, x) => Math.floor(x / factor));
  const targets = planesOf(result);
  const counts = new Uint32Array(result.width);
  planesOf(image).forEach((source, plane) => {
    for (let row = 0; row < result.height; row++) {
      const sums = targets[plane].subarray(row * result.width, (row + 1) * result.width);
      counts.fill(0);
      for (let y = row * factor; y < Math.min((row + 1) * factor, image.height); y++) {
        for (let x = 0, at = y * image.width; x < columns.length; x++, at++) {
          if (Number.isNaN(source[at])) continue;
          sums[columns[x]] += source[at];
          counts[columns[x]]++;
        }
      }
      for (let x = 0; x < sums.length; x++) sums[x] /= counts[x];
    }
  });
  return result;
}
