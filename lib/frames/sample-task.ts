import { withScratch } from "../compute/memory";
import type { Task } from "../compute/task";
import type { Rect } from "../formats/image";
import { wholeOf } from "../imaging/rect";
import { sampleLevel, sampleNoise } from "../imaging/sky";
import { calibratedRaster, channelPlaces, type FrameWindow, loadWindow } from "./frame-window";
import type { PixelSource } from "./pixel-source";

/** One value for each channel. */
export type ChannelSample = { levels: number[]; noise: number[] };

const PATCH_ROWS = 64;

export function sampleChannels(window: FrameWindow, rect: Rect, count: number): ChannelSample {
  return withScratch(() => {
    const planes = window.samples.map((_, plane) => calibratedRaster(window, plane, rect));
    const places = channelPlaces(window.source);
    return {
      levels: places.map(({ plane, cells }) => sampleLevel(planes[plane], wholeOf(rect), cells, count) || 0),
      noise: places.map(({ plane, cells }) => sampleNoise(planes[plane], wholeOf(rect), cells, count) || 0),
    };
  });
}

/** The level and noise of a patch in the middle of a frame. */
export const sampleTask: Task<PixelSource, ChannelSample> = {
  name: "sample",
  run(source) {
    const { width, height } = source.layout;
    const rows = Math.min(PATCH_ROWS, height);
    const rect = { x: (width >> 2) & ~1, y: ((height - rows) >> 1) & ~1, width: width >> 1, height: rows };
    return withScratch(() => sampleChannels(loadWindow({ source, rect }), rect, 6000));
  },
};
