import { withScratch } from "../compute/memory";
import type { Image, Rect } from "../formats/image";
import { planesOf } from "./planes";
import { allocateRaster, pixelsOf, type Raster } from "./raster";
import { bandsOf, widenBand } from "./rect";
import { type DetectionOptions, detectStars } from "./star-detection";
import { STAR_REACH_PX, type Star } from "./star-shape";
import { median, medianInPlace, quantile } from "./statistics";

const BAND_ROWS = 512;
/** Leaves room for the softer stars of the corners. */
const WIDEST_POINT = 1.5;

/** Copies `rect` of the first plane, which must lie within it, into kernel memory. */
export function loadRaster(image: Image, rect: Rect): Raster {
  const raster = allocateRaster(rect);
  const pixels = pixelsOf(raster);
  for (let y = 0; y < rect.height; y++) {
    const start = (rect.y + y) * image.width + rect.x;
    pixels.set(image.data.subarray(start, start + rect.width), (y * raster.stride) / 4);
  }
  return raster;
}

/** The same for the mean of the planes, with no copy of the whole image. */
function loadLuminance(image: Image, rect: Rect): Raster {
  if (image.planes === 1) return loadRaster(image, rect);
  const raster = allocateRaster(rect);
  const [pixels, r, g, b] = [pixelsOf(raster), ...planesOf(image)];
  for (let y = 0; y < rect.height; y++) {
    const [from, to] = [(rect.y + y) * image.width + rect.x, (y * raster.stride) / 4];
    for (let x = 0; x < rect.width; x++) pixels[to + x] = (r[from + x] + g[from + x] + b[from + x]) / 3;
  }
  return raster;
}

/** Searches the luminance band by band. `find` reports what lies within the rows that it is given. */
export function searchBands<Found extends { y: number }>(
  image: Image,
  find: (raster: Raster, rows: DetectionOptions["rows"]) => Found[],
): Found[] {
  return bandsOf(image, BAND_ROWS).flatMap((band) => {
    const rect = widenBand(band, 2 * STAR_REACH_PX, image);
    const found = withScratch(() => find(loadLuminance(image, rect), [band.y - rect.y, band.y - rect.y + band.height]));
    return found.map((each) => ({ ...each, y: each.y + rect.y }));
  });
}

/** About `limit` of the image's brightest stars, brightest first. */
export function findStars(image: Image, limit: number = 300): Star[] {
  const stars = searchBands(image, (raster, rows) => {
    const share = Math.ceil((limit * (rows[1] - rows[0])) / image.height);
    return detectStars(raster, { thresholdSigma: 7, binning: 2, limit: share, rows }).stars;
  });
  return stars.sort((a, b) => b.flux - a.flux);
}

/** Without the brightest eighth, which may be saturated. */
export function unsaturated(brightestFirst: Star[]): Star[] {
  return brightestFirst.slice(brightestFirst.length >> 3);
}

/** Stars are all as narrow as the optics allow, so whatever is much wider than the narrowest quarter is something else. */
export function pointLike(stars: Star[]): Star[] {
  const narrow = quantile(
    stars.map(({ fwhmPx }) => fwhmPx),
    0.25,
  );
  return stars.filter(({ fwhmPx }) => fwhmPx <= WIDEST_POINT * narrow);
}

/** NaN without stars. */
export function typicalFwhmPx(stars: Star[]): number {
  return median(unsaturated(stars).map(({ fwhmPx }) => fwhmPx));
}

const MOST_ON_RING = 32;
/** By their number of points: each one's cosine and sine, in turn. */
const CIRCLES = Array.from({ length: MOST_ON_RING + 1 }, (_, count) =>
  Float64Array.from({ length: 2 * count }, (_, i) => (i % 2 ? Math.sin : Math.cos)((2 * Math.PI * (i >> 1)) / count)),
);
const onRing = new Float64Array(MOST_ON_RING);

/** The median of the pixels on a circle. */
export function ringLevel({ width, height, data }: Image, plane: number, x: number, y: number, radius: number): number {
  const circle = CIRCLES[Math.min(MOST_ON_RING, Math.max(8, Math.round(4 * radius)))] ?? CIRCLES[0];
  let count = 0;
  for (let i = 0; i < circle.length; i += 2) {
    const column = Math.round(x + radius * circle[i]);
    const row = Math.round(y + radius * circle[i + 1]);
    if (column < 0 || row < 0 || column >= width || row >= height) continue;
    onRing[count] = data[(plane * height + row) * width + column];
    count += +Number.isFinite(onRing[count]);
  }
  return medianInPlace(onRing.subarray(0, count));
}

/** A star's light in one plane, above the ring around it. NaN near an edge. */
export function starFlux(image: Image, plane: number, { x, y }: Star, radius: number): number {
  const { width, height, data } = image;
  if (Math.min(x, y, width - 1 - x, height - 1 - y) < radius) return Number.NaN;
  const level = ringLevel(image, plane, x, y, 1.5 * radius);
  let total = 0;
  for (let row = Math.ceil(y - radius); row <= y + radius; row++) {
    const half = Math.sqrt(Math.max(0, radius ** 2 - (row - y) ** 2));
    for (let column = Math.ceil(x - half); column <= x + half; column++)
      total += data[(plane * height + row) * width + column] - level;
  }
  return total;
}

/** For each plane, the gain that makes the typical star white, and how many stars told. Ones without stars. */
export function whiteBalance(image: Image, stars: Star[]): { gains: number[]; count: number } {
  const radius = 2 * typicalFwhmPx(stars);
  const fluxes = unsaturated(stars)
    .map((star) => Array.from({ length: image.planes }, (_, plane) => starFlux(image, plane, star, radius)))
    .filter((flux) => flux.every((value) => value > 0));
  const gains = Array.from(
    { length: image.planes },
    (_, plane) => median(fluxes.map((flux) => flux[1] / flux[plane])) || 1,
  );
  return { gains, count: fluxes.length };
}
