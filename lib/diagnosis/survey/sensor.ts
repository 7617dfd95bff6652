// What the camera adds to the lights: a pattern that repeats, read noise, and warm pixels.
import { readFileSync } from "node:fs";
import { withScratch } from "../../compute/memory";
import type { Rect, Size } from "../../formats/image";
import { readRegion } from "../../formats/region";
import { describeFrame } from "../../frames/analyze";
import { differenceIn } from "../../frames/calibration-sets";
import type { DefectList } from "../../frames/defect-list";
import { listFrames } from "../../frames/frame-listing";
import { calibratedRaster, loadWindow } from "../../frames/frame-window";
import { sameExposure } from "../../frames/grouping";
import type { MeasuredFrame } from "../../frames/measure";
import { lazyFrameOf, type OpenFrame, openFrames, type PixelSource } from "../../frames/pixel-source";
import { sampleTask } from "../../frames/sample-task";
import { pixelsOf } from "../../imaging/raster";
import { measureLevel, median } from "../../imaging/statistics";

const PATCH_SIDE_PX = 768;
const CLIP_SIGMA = 4;
/** A pixel whose neighbours differ by more than this many times the noise lies on a star. */
const STAR_SIGMA = 3.5;
const WARM = { fewest: 12, darkSigmas: 8, lightSigmas: 3, brightest: 0.7 };
const READOUT = ["size", "camera", "binning", "gain"] as const;

function patchOf({ width, height }: Size): Rect {
  const [across, down] = [width, height].map((side) => Math.min(side, PATCH_SIDE_PX) & ~1);
  return { x: ((width - across) >> 1) & ~1, y: ((height - down) >> 1) & ~1, width: across, height: down };
}

/** Each pixel less the mean of its four neighbours of the same colour, and how far apart those lie. NaN at the rim. */
function excessesOf(
  pixels: Float32Array,
  pitch: number,
  { width, height }: Size,
): Record<"excess" | "range", Float32Array> {
  const [excess, range] = [0, 1].map(() => new Float32Array(width * height).fill(Number.NaN));
  for (let y = 2; y < height - 2; y++) {
    for (let x = 2, at = y * pitch + 2; x < width - 2; x++, at++) {
      const [a, b, c, d] = [pixels[at - 2], pixels[at + 2], pixels[at - 2 * pitch], pixels[at + 2 * pitch]];
      excess[y * width + x] = pixels[at] - (a + b + c + d) / 4;
      range[y * width + x] = Math.max(a, b, c, d) - Math.min(a, b, c, d);
    }
  }
  return { excess, range };
}

/** A calibrated light's finest noise, in standard deviations, with NaN on and around stars. */
function grainOf({ source, stars }: MeasuredFrame): Float32Array {
  const rect = patchOf(source.layout);
  const { excess, range } = withScratch(() => {
    const raster = calibratedRaster(loadWindow({ source, rect }), source.layout.planes >> 1, rect);
    return excessesOf(pixelsOf(raster), raster.stride / 4, rect);
  });
  const { sigma } = measureLevel(excess);
  const grain = excess.map((value, at) =>
    range[at] < STAR_SIGMA * sigma && Math.abs(value) < CLIP_SIGMA * sigma ? value / sigma : Number.NaN,
  );
  for (const star of stars) {
    const [x, y, reach] = [star.x - rect.x, star.y - rect.y, 2 * star.fwhmPx].map(Math.round);
    const [left, right] = [x - reach, x + reach + 1].map((column) => Math.max(0, Math.min(rect.width, column)));
    for (let row = Math.max(0, y - reach); row <= Math.min(rect.height - 1, y + reach); row++) {
      grain.fill(Number.NaN, row * rect.width + left, row * rect.width + right);
    }
  }
  return grain;
}

function correlate(a: Float32Array, b: Float32Array): number {
  let [shared, total] = [0, 0];
  for (let at = 0; at < a.length; at++) {
    if (Number.isNaN(a[at] + b[at])) continue;
    shared += a[at] * b[at];
    total += (a[at] ** 2 + b[at] ** 2) / 2;
  }
  return shared / total;
}

/** The correlation of the grain between lights that lie half the session apart. */
export function measurePattern(lights: MeasuredFrame[]): number | null {
  const half = lights.length >> 1;
  const share = median(lights.slice(0, half).map((light, at) => correlate(grainOf(light), grainOf(lights[at + half]))));
  return Number.isNaN(share) ? null : Math.max(0, share);
}

async function noiseOf(source: PixelSource): Promise<number> {
  const { noise } = await sampleTask.run(source);
  return noise[noise.length >> 1];
}

/** From the difference of two frames that saw no light, taken at the light's gain. */
export async function measureReadShare({ frame, source }: OpenFrame, folders: string[]): Promise<number | null> {
  const light = await describeFrame(frame.source);
  for (const folder of folders) {
    const { files } = await listFrames(folder).catch(() => ({ files: [] }));
    const alike = files.filter((file) => !file.master && READOUT.every((name) => !differenceIn(name, file, light)));
    // Longer darks hold thermal noise that the lights do not.
    const usable = alike.filter(
      ({ exposure }) => (exposure ?? 0) <= 1.01 * (light.exposure ?? Number.POSITIVE_INFINITY),
    );
    const [shortest] = usable.toSorted((a, b) => (a.exposure ?? 0) - (b.exposure ?? 0));
    const pair = usable.filter(({ exposure }) => sameExposure(exposure ?? 0, shortest.exposure ?? 0)).slice(-2);
    const [first, second] = (await openFrames(await Promise.all(pair.map(lazyFrameOf)))).readable;
    if (!second) continue;
    const read = await noiseOf({ layout: first.source.layout, bayer: source.bayer, dark: second.source.layout });
    const share = (read / (await noiseOf({ ...source, flat: undefined }))) ** 2 / 2;
    return share > 0 ? Math.min(1, share) : null;
  }
  return null;
}

export function countHotPixels({ frame }: OpenFrame): number | null {
  return frame.defects ? (JSON.parse(readFileSync(frame.defects, "utf8")) as DefectList).hot.length : null;
}

/** How far the master dark's warm pixels stand out in the raw lights, over how far they do in the dark. */
export function measureDarkFit(lights: MeasuredFrame[]): number | null {
  const [{ frame, source, measurements }] = lights;
  if (!frame.masters.dark || !source.dark) return null;
  const rect = patchOf(frame);
  const inDark = excessesOf(readRegion(source.dark, 0, rect), rect.width, rect).excess;
  const least = Math.max(
    WARM.darkSigmas * measureLevel(inDark).sigma,
    WARM.lightSigmas * Math.max(...measurements.noise),
  );
  const warm = [...inDark.keys()].filter((at) => inDark[at] > least && inDark[at] < WARM.brightest);
  if (warm.length < WARM.fewest) return null;
  const fits = lights
    .filter((light) => light.frame.masters.dark === frame.masters.dark)
    .map((light) => {
      const { excess } = excessesOf(readRegion(light.source.layout, 0, rect), rect.width, rect);
      return median(warm.map((at) => excess[at] / inDark[at]));
    });
  return median(fits);
}
