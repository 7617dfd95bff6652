import { withScratch } from "../compute/memory";
import type { Task } from "../compute/task";
import { isNoxaraError } from "../errors";
import type { Rect } from "../formats/image";
import type { Raster } from "../imaging/raster";
import { relativeTo, tilesOf, widenBand } from "../imaging/rect";
import { sampleLevel, sampleNoise } from "../imaging/sky";
import { type Detection, type DetectionOptions, detectStars } from "../imaging/star-detection";
import { STAR_REACH_PX } from "../imaging/star-shape";
import {
  calibratedRaster,
  channelPlaces,
  type FrameWindow,
  prepareWindows,
  UNCHANGED,
  type WindowRequest,
} from "./frame-window";
import type { PixelSource } from "./pixel-source";
import { sampleChannels } from "./sample-task";

/** One band of several frames of one size, so that the band of their masters is read once. */
export type MeasureInput = {
  sources: PixelSource[];
  band: Rect;
  cellPx: number;
  detection: Omit<DetectionOptions, "rows">;
};

/** For each channel: the noise, and the sky in each whole cell of the band. */
export type BandMeasurement = Detection & { noise: number[]; sky: number[][] };
export type MeasureOutput = (BandMeasurement | { failure: string })[];

const SAMPLES_PER_CELL = 160;
const NOISE_SAMPLES = 2000;
const SKY_STRIP_ROWS = 8;

/** A mosaic's colours are brought to one sky level, by `offsets`, so that it can be searched like a mono frame. */
export function levelledPlanes(window: FrameWindow): { planes: Raster[]; offsets: readonly number[] } {
  const { rect, source } = window;
  const strip = { ...rect, y: (rect.y + (rect.height >> 1)) & ~1, height: Math.min(SKY_STRIP_ROWS, rect.height >> 1) };
  const offsets = source.bayer ? sampleChannels(window, strip, 500).levels : UNCHANGED.offsets;
  const planes = window.samples.map((_, plane) => calibratedRaster(window, plane, rect, { ...UNCHANGED, offsets }));
  return { planes, offsets };
}

function measureBand(window: FrameWindow, { band, cellPx, detection }: MeasureInput): BandMeasurement {
  const { rect, source } = window;
  const own = relativeTo(band, rect);
  const { planes, offsets } = levelledPlanes(window);
  const whole = { ...own, width: own.width - (own.width % cellPx), height: own.height - (own.height % cellPx) };
  const grid = tilesOf(whole, { width: cellPx, height: cellPx });
  const places = channelPlaces(source);
  const { stars, count } = detectStars(planes[planes.length >> 1], { ...detection, rows: [own.y, own.y + own.height] });
  return {
    stars: stars.map((star) => ({ ...star, y: star.y + rect.y })),
    count,
    noise: places.map(({ plane, cells }) => sampleNoise(planes[plane], own, cells, NOISE_SAMPLES)),
    sky: places.map(({ plane, cells }, channel) =>
      grid.map((cell) => offsets[channel] + sampleLevel(planes[plane], cell, cells, SAMPLES_PER_CELL)),
    ),
  };
}

export function measureRequests({ sources, band, detection }: MeasureInput): WindowRequest[] {
  const rect = widenBand(band, Math.max(STAR_REACH_PX, 6 * detection.binning), sources[0].layout);
  return sources.map((source) => ({ source, rect }));
}

export const measureTask: Task<MeasureInput, MeasureOutput> = {
  name: "measure",
  run: (input) =>
    withScratch(() => {
      const requests = measureRequests(input);
      const load = prepareWindows(requests);
      return requests.map((request) => {
        try {
          return withScratch(() => measureBand(load(request), input));
        } catch (error) {
          if (isNoxaraError(error) && error.code === "bad_file") return { failure: error.message };
          throw error;
        }
      });
    }),
};
