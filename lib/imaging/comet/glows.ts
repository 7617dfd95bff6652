// Finds soft patches of light, which the search for stars passes over.
import type { Image } from "../../formats/image";
import { blankImage } from "../planes";
import { measureLevel, medianInPlace } from "../statistics";
import { blurMap } from "../subject/maps";
import type { Point } from "../transform";
import type { Sighting } from "./track";

const MEDIAN_REACH_PX = 2;
const BLUR_PX = { glow: 2, sky: 12 };
const THRESHOLD_SIGMA = 5;
const GLOW_FWHM_PX = 6;

/** A median takes the stars out. Where there is no data, the sky stands in. */
function withoutPoints({ width, height, data }: Image): Image {
  const result = blankImage(width, height, 1);
  result.data.fill(measureLevel(data).median);
  const reach = MEDIAN_REACH_PX;
  const values = new Float32Array((2 * reach + 1) ** 2);
  for (let y = reach; y < height - reach; y++) {
    for (let x = reach; x < width - reach; x++) {
      let count = 0;
      for (let row = y - reach; row <= y + reach; row++) {
        for (let at = row * width + x - reach; at <= row * width + x + reach; at++) {
          if (!Number.isNaN(data[at])) values[count++] = data[at];
        }
      }
      if (count === values.length) result.data[y * width + x] = medianInPlace(values);
    }
  }
  return result;
}

/** The tops of a smooth mono image that are higher than `least`, to a fraction of a pixel, the highest first. */
export function summitsOf({ width, height, data }: Image, least: number): (Point & { level: number })[] {
  const summits: (Point & { level: number })[] = [];
  const steps = [1, width - 1, width, width + 1];
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1; x < width - 1; x++) {
      const at = y * width + x;
      const level = data[at];
      if (!(level > least && steps.every((step) => level > data[at - step] && level >= data[at + step]))) continue;
      const beside = (step: number): number =>
        (data[at + step] - data[at - step]) / (2 * (2 * level - data[at + step] - data[at - step]));
      summits.push({ x: x + beside(1), y: y + beside(width), level });
    }
  }
  return summits.sort((a, b) => b.level - a.level);
}

/** In a mono image that was reduced until stars are a pixel or two wide. */
export function findGlows(image: Image): Sighting[] {
  const smooth = withoutPoints(image);
  const [glow, sky] = [BLUR_PX.glow, BLUR_PX.sky].map((radius) => blurMap(smooth, radius));
  const above = { ...glow, data: glow.data.map((value, at) => value - sky.data[at]) };
  const summits = summitsOf(above, THRESHOLD_SIGMA * measureLevel(above.data).sigma);
  return summits.map(({ x, y, level }) => ({ x, y, flux: level, fwhmPx: GLOW_FWHM_PX }));
}

/**
 * Takes from each image the least light that any has there. That frees a glow from a bright star or a nebula, but pushes
 * a slow one a little towards the ends of its track.
 */
export function withoutFixedLight(images: Image[]): Image[] {
  const fixed = images[0].data.map((_, at) => Math.min(...images.map(({ data }) => data[at])));
  return images.map((image) => ({ ...image, data: image.data.map((value, at) => value - fixed[at]) }));
}
