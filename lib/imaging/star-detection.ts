import { allocate, floatsAt, kernels, withScratch } from "../compute/memory";
import { allocateRaster, type Raster, subRaster } from "./raster";
import { wholeOf } from "./rect";
import { sampleNoise } from "./sky";
import { measureStar, type Star } from "./star-shape";

export type DetectionOptions = {
  thresholdSigma: number;
  /** Stars are sought in blocks of this many pixels: 2, or 4 and 8 for faint or defocused ones. */
  binning: number;
  /** Only this many, the brightest, are measured. */
  limit: number;
  /** Only stars centred from the first row up to the second are reported. */
  rows: [number, number];
};

export type Detection = { stars: Star[] /** Includes those too faint to be among the measured. */; count: number };

/** How far, in binned pixels, a peak looks for its background. */
const PEAK_REACH = 4;
/** The median of four background pixels adds this much to a peak's noise. */
const BACKGROUND_NOISE_FACTOR = 1.14;
/** The despiking needs a rim, and an even one keeps Bayer cells together. */
const RIM_PX = 2;

function binned(source: Raster, despike: boolean): Raster {
  const target = allocateRaster({ width: source.width >> 1, height: source.height >> 1 });
  const { address, stride, width, height } = target;
  kernels().binByTwo(source.address, source.stride, address, stride, width, height, Number(despike));
  return target;
}

type Peak = { x: number; y: number; significance: number };

export function findPeaks(
  raster: Raster,
  { binning, thresholdSigma }: Pick<DetectionOptions, "binning" | "thresholdSigma">,
): Peak[] {
  const inner = { x: RIM_PX, y: RIM_PX, width: raster.width - 2 * RIM_PX, height: raster.height - 2 * RIM_PX };
  if (Math.min(inner.width, inner.height) < binning * (2 * PEAK_REACH + 4)) return [];
  let small = binned(subRaster(raster, inner), true);
  for (let size = 2; size < binning; size *= 2) small = binned(small, false);
  const smooth = { ...allocateRaster(small), width: small.width - 2, height: small.height - 2 };
  const { address, stride, width, height } = smooth;
  kernels().smoothByThree(small.address, address, stride, width, height);

  // Data with no noise at all still has rounding.
  const noise = Math.max(1e-8, BACKGROUND_NOISE_FACTOR * sampleNoise(smooth, wholeOf(smooth), [0], 1500, PEAK_REACH));
  const capacity = Math.ceil((width * height) / 4);
  const hits = allocate(capacity * 12);
  const count = kernels().findPeaks(address, stride, width, height, PEAK_REACH, thresholdSigma * noise, hits, capacity);
  const found = floatsAt(hits, count * 3);
  const position = (index: number): number => RIM_PX + (index + 1.5) * binning - 0.5;
  return Array.from({ length: count }, (_, i) => {
    return { x: position(found[3 * i]), y: position(found[3 * i + 1]), significance: found[3 * i + 2] / noise };
  });
}

/**
 * Finds stars in a mono frame, or in a mosaic whose colours have been brought to one sky level.
 * They are sought in a binned, smoothed copy without hot pixels, and measured in the frame itself.
 */
export function detectStars(raster: Raster, options: DetectionOptions): Detection {
  const [top, end] = options.rows;
  const peaks = withScratch(() => findPeaks(raster, options))
    .filter(({ y }) => y >= top && y < end)
    .sort((a, b) => b.significance - a.significance);
  const stars: Star[] = [];
  let tried = 0;
  while (tried < Math.min(peaks.length, 5 * options.limit) && stars.length < options.limit) {
    const peak = peaks[tried++];
    const star = measureStar(raster, peak, 0.5 + 0.45 * options.binning, peak.significance);
    if (!star) continue;
    // A trailed, saturated or defocused star has several peaks.
    const isRepeat = (other: Star): boolean => (other.x - star.x) ** 2 + (other.y - star.y) ** 2 < other.fwhmPx ** 2;
    if (!stars.some(isRepeat)) stars.push(star);
  }
  return { stars, count: tried ? Math.round((stars.length * peaks.length) / tried) : 0 };
}
