import type { Image } from "../../formats/image";
import { blankImage } from "../planes";

/** `offset` plus each image times its weight. They are of one shape. */
export function weightedSum(images: Image[], weights: number[], offset: number = 0): Image {
  const result = blankImage(images[0].width, images[0].height, images[0].planes);
  const total = result.data.fill(offset);
  for (const [index, { data }] of images.entries()) {
    const weight = weights[index];
    for (let i = 0; i < total.length; i++) total[i] += weight * data[i];
  }
  return result;
}
