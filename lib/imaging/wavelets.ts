// Sharpens by multiplying the layers of the à trous transform, and holds back the overshoot at a limb.
import { kernels, withScratch } from "../compute/memory";
import { SPLINE_TAPS } from "./detail-bands";
import { type DiscLevels, meanOf } from "./disc-levels";
import { createTileBuffers, type TileBuffers } from "./tile-buffers";
import type { TileTask } from "./tiling";
import type { Layers } from "./wavelet-layers";

/** `gains` begins with the finest layer. `protection` is the share of the overshoot that is taken back. */
export type WaveletSettings = { gains: number[]; sky: number; protection: number; limbPx: number };

/** The range of each layer's automatic gain. Some gain is always left, for the overall amount to act on. */
const LEAST_GAINS = [1, 1.2, 1.1, 1, 1];
const MOST_GAINS = [6, 5, 3, 1.6, 1];
/** In a sharp picture, each layer holds about this much less than the next. Belts add to the coarse ones. */
const SHARP_RATIOS = { disc: [1.3, 1.3, 1.7, 1.8], surface: [1.15, 1.15, 1.2, 1.3] };
/** One layer's noise may grow to this share of the disc's brightness. */
const MOST_GRAIN = 0.008;
/** A pixel may pass its neighbours by these shares of the darkest light within the limb's reach, and of their own. */
const OVERSHOOT = { wide: 0.5, near: 0.05 };

/**
 * Blur shows as layers that weaken faster than a sharp picture's, and the gain makes that up as far as the layer is
 * detail and not noise. `firstLayer` is the full image's layer that the measured image begins with.
 */
export function chooseGains({ signal, noise }: Layers, { kind, lights }: DiscLevels, firstLayer: number): number[] {
  const light = meanOf(lights);
  const gains = signal.map(() => 1);
  for (let level = signal.length - 2, wanted = 1; level >= 0; level--) {
    const lost = signal[level + 1] / signal[level] / (SHARP_RATIOS[kind][level + firstLayer] ?? 1) || 1;
    wanted = Math.min(MOST_GAINS[level + firstLayer] ?? 1, wanted * Math.max(1, lost));
    const trusted = signal[level] ** 2 / (signal[level] ** 2 + noise[level] ** 2) || 0;
    gains[level] = Math.max(
      LEAST_GAINS[level + firstLayer] ?? 1,
      Math.min(1 + (wanted - 1) * trusted, (MOST_GRAIN * light) / noise[level] || 1),
    );
  }
  return gains;
}

/** In radians a pixel, about where the finest layer holds most. Each further layer lies an octave lower. */
const FINEST_FREQUENCY = 1.9;

/**
 * Gains that do to a reduced copy what `gains` do to the image. A fine layer reaches well into the coarser ones, so
 * each layer of the copy takes what all the gains together do at its own frequency.
 */
export function gainsAtScale(gains: number[], scale: number): number[] {
  if (scale >= 1) return gains;
  return gains.map((_, layer) => {
    const frequency = (scale * FINEST_FREQUENCY) / 2 ** layer;
    let [response, passed] = [1, 1];
    for (const [level, gain] of gains.entries()) {
      const smoothed = passed * Math.cos(2 ** (level - 1) * frequency) ** 4;
      response += (gain - 1) * (passed - smoothed);
      passed = smoothed;
    }
    return Math.round(100 * response) / 100;
  });
}

function layersUsed(gains: number[]): number {
  return gains.findLastIndex((gain) => gain !== 1) + 1;
}

export function waveletMarginPx({ gains, limbPx }: WaveletSettings): number {
  return Math.max(2 ** (layersUsed(gains) + 1), limbPx + 6);
}

/** On the disc the bounds are wide. Near the sky they close in on the neighbours, so an edge steepens but cannot ring. */
function limitOvershoot(sharp: number, source: number, { sky, limbPx }: WaveletSettings, buffers: TileBuffers): void {
  const { mix, raiseTo } = kernels();
  const { bytes } = buffers;
  const [room, bound, zero] = [buffers.create(), buffers.create(), buffers.create()];
  const nearPx = Math.max(1, Math.round(limbPx / 6));
  buffers.erode(source, room, limbPx);
  buffers.blur(room, room, SPLINE_TAPS, 2);
  buffers.erode(source, bound, nearPx);
  mix(room, OVERSHOOT.wide, bound, OVERSHOOT.near, room, bytes);
  buffers.read(zero).fill(sky);
  mix(room, 1, zero, -OVERSHOOT.wide - OVERSHOOT.near, room, bytes);
  buffers.read(zero).fill(0);
  raiseTo(room, zero, zero, bytes);
  // The second round, on the negative, sets the ceiling.
  for (let round = 0; round < 2; round++) {
    buffers.erode(source, bound, nearPx);
    mix(bound, 1, room, -1, bound, bytes);
    raiseTo(sharp, bound, bound, bytes);
    for (const plane of [sharp, source]) mix(plane, -1, zero, 0, plane, bytes);
  }
}

export const waveletTask: TileTask<WaveletSettings> = {
  name: "wavelets",
  run: ({ tile, settings }) =>
    withScratch(() => {
      const { gains, protection } = settings;
      const { mix } = kernels();
      const buffers = createTileBuffers(tile, waveletMarginPx(settings));
      const { bytes } = buffers;
      const [source, sharp, smooth] = [0, 1, 2].map(() => buffers.create(tile.data));
      for (let level = 0; level < layersUsed(gains); level++) {
        mix(sharp, 1, smooth, gains[level] - 1, sharp, bytes);
        buffers.blur(smooth, smooth, SPLINE_TAPS, 2 ** level);
        mix(sharp, 1, smooth, 1 - gains[level], sharp, bytes);
      }
      mix(sharp, 1, sharp, 0, smooth, bytes);
      limitOvershoot(sharp, source, settings, buffers);
      mix(sharp, protection, smooth, 1 - protection, sharp, bytes);
      return { data: buffers.read(sharp).slice() };
    }),
};
