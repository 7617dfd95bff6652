// The stars that a solution is made from.
import { fromCoarser, mapPoint } from "../../formats/geometry/affine";
import type { Image } from "../../formats/image";
import { warpImage } from "../../imaging/geometry";
import { searchBands } from "../../imaging/image-stars";
import { luminanceOf } from "../../imaging/luminance";
import { reduceImage } from "../../imaging/reduce";
import { detectStars } from "../../imaging/star-detection";
import type { StarField } from "../../imaging/star-matching";
import { median } from "../../imaging/statistics";
import { fromAffine } from "../../imaging/transform";

const MOST_STARS = 600;
const THRESHOLD_SIGMA = 5.5;
const LEVEL_SAMPLES = 20_000;

/** A raw colour frame with its four kinds of pixel brought to one sky level, so that it passes for mono. */
export function levelBayer(image: Image): Image {
  const { width, height, data } = image;
  const [columns, cells] = [width >> 1, (width >> 1) * (height >> 1)];
  const levels = [0, 1, width, width + 1].map((offset) =>
    median(
      Float32Array.from({ length: LEVEL_SAMPLES }, (_, i) => {
        const cell = Math.floor((i * cells) / LEVEL_SAMPLES);
        return data[2 * Math.floor(cell / columns) * width + 2 * (cell % columns) + offset];
      }),
    ),
  );
  return { ...image, data: data.map((value, at) => value - levels[2 * ((at / width) & 1) + ((at % width) & 1)]) };
}

function resampled(image: Image, factor: number): Image {
  if (factor >= 1) return reduceImage(image, Math.ceil(Math.max(image.width, image.height) / factor));
  const larger = { x: 0, y: 0, width: image.width / factor, height: image.height / factor };
  return warpImage(luminanceOf(image), fromAffine(fromCoarser(factor)), larger, 0);
}

/**
 * Brightest first, in the image's own pixels. With a `factor`, they are sought in pixels that many times as wide: wider
 * ones find soft and burnt-out stars, and narrower ones those that are as sharp as hot pixels.
 */
export function detectField(image: Image, factor: number): StarField {
  const { width, height } = image;
  const searched = resampled(image, factor);
  const found = searchBands(searched, (raster, rows) => {
    const limit = Math.ceil((MOST_STARS * (rows[1] - rows[0])) / searched.height);
    return detectStars(raster, { thresholdSigma: THRESHOLD_SIGMA, binning: 2, limit, rows }).stars;
  });
  const stars = found
    .sort((a, b) => b.flux - a.flux)
    .map((star) => ({ ...star, ...mapPoint(fromCoarser(factor), star), fwhmPx: factor * star.fwhmPx }));
  return { width, height, stars };
}
