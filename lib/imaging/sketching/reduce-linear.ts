import type { Image } from "../../formats/image";
import { measureSkies } from "../luminance";
import { blankImage, planesOf } from "../planes";
import { reduceImage } from "../reduce";
import { sum } from "../statistics";

/** A usual stretch shows light that stands this far above the sky at half brightness. */
const KNEE_SIGMAS = 12;

/**
 * Averages linear data down so that, once stretched, it looks like the stretched image averaged down. A plain mean
 * would spread a star's light over its block, and the stretch would turn the whole block white. So light that stands
 * `knee` above `sky` counts half, and brighter light less. For a midtone transfer that is exact. The planes share
 * their weights, so a star keeps its colour.
 */
function reduceByWeight(image: Image, maxSidePx: number, sky: number, knee: number): Image {
  const factor = Math.ceil(Math.max(image.width, image.height) / maxSidePx);
  if (factor <= 1) return image;
  const result = blankImage(Math.ceil(image.width / factor), Math.ceil(image.height / factor), image.planes);
  const [sources, targets] = [planesOf(image), planesOf(result)];
  const [r, g, b] = [0, 1, 2].map((plane) => sources[plane % sources.length]);
  const sums = new Float64Array(4 * result.width);
  for (let row = 0; row < result.height; row++) {
    sums.fill(0);
    for (let y = row * factor; y < Math.min(image.height, (row + 1) * factor); y++) {
      for (let x = 0, at = y * image.width, to = 0; x < image.width; to += 4) {
        for (const end = Math.min(image.width, x + factor); x < end; x++, at++) {
          const weight = knee / (knee + Math.max(0, (r[at] + g[at] + b[at]) / 3 - sky));
          if (!(weight > 0)) continue;
          sums[to] += weight * r[at];
          sums[to + 1] += weight * g[at];
          sums[to + 2] += weight * b[at];
          sums[to + 3] += weight;
        }
      }
    }
    targets.forEach((target, plane) => {
      for (let x = 0; x < result.width; x++) target[row * result.width + x] = sums[4 * x + plane] / sums[4 * x + 3];
    });
  }
  return result;
}

/** The levels are measured on `original`, which is the image itself or the one that it was reduced from. */
export function reduceLinear(image: Image, maxSidePx: number, original: Image = image): Image {
  const skies = measureSkies(original);
  const [sky, sigma] = (["median", "sigma"] as const).map(
    (name) => sum(skies.map((each) => each[name])) / skies.length,
  );
  return sigma > 0 ? reduceByWeight(image, maxSidePx, sky, KNEE_SIGMAS * sigma) : reduceImage(image, maxSidePx);
}
