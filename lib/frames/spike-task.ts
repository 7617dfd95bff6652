import { withScratch } from "../compute/memory";
import type { Task } from "../compute/task";
import type { Rect } from "../formats/image";
import { findSpikes, SPIKE_MARGIN_PX } from "../imaging/defects";
import { widenBand } from "../imaging/rect";
import { calibratedRaster, loadWindow } from "./frame-window";
import type { PixelSource } from "./pixel-source";

export type SpikeInput = { source: PixelSource; band: Rect; threshold: number; sharpOnly: boolean };

/** Pixel numbers in the frame, and how far each stands out. */
export type SpikeOutput = { pixels: number[]; excesses: number[] };

export const spikeTask: Task<SpikeInput, SpikeOutput> = {
  name: "spikes",
  run: ({ source, band, threshold, sharpOnly }) =>
    withScratch(() => {
      const rect = widenBand(band, SPIKE_MARGIN_PX, source.layout);
      const spikes = findSpikes(calibratedRaster(loadWindow({ source, rect }), 0, rect), threshold, sharpOnly).filter(
        ({ y }) => rect.y + y >= band.y && rect.y + y < band.y + band.height,
      );
      return {
        pixels: spikes.map(({ x, y }) => (rect.y + y) * rect.width + x),
        excesses: spikes.map(({ excess }) => excess),
      };
    }),
};
