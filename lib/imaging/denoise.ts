// Shrinks the layers of the starlet transform (Starck and Murtagh) where their local energy is that of noise.
import { kernels, withScratch } from "../compute/memory";
import type { Image } from "../formats/image";
import { planesOf } from "./planes";
import { measureLevel, quantile } from "./statistics";
import { createTileBuffers, type TileBuffers } from "./tile-buffers";
import { cutTile, type TileTask } from "./tiling";

/** For the luminance and then each colour difference: the noise in each layer, and the share of it to remove. */
export type DenoiseSettings = { noise: number[][]; amounts: number[] };

export const DENOISE_MARGIN_PX = 44;
const LAYERS = 5;
const B3_SPLINE = [3 / 8, 1 / 4, 1 / 16];
/** The local energy of pure noise seldom passes this many variances. */
const NOISE_ENERGY = 3;
const PATCH_PX = 160;

/** Red, green and blue become their mean and two differences, in place. */
function toLuminanceAndColour([r, g, b]: number[], { bytes }: TileBuffers): void {
  const { mix } = kernels();
  mix(r, 1, b, -1, b, bytes);
  mix(r, 1, b, -0.5, r, bytes);
  mix(r, 1, g, -1, g, bytes);
  mix(r, 1, g, -1 / 3, r, bytes);
}

function toRedGreenBlue([y, u, v]: number[], { bytes }: TileBuffers): void {
  const { mix } = kernels();
  mix(y, 1, u, 1 / 3, y, bytes);
  mix(y, 1, u, -1, u, bytes);
  mix(y, 1, v, 0.5, y, bytes);
  mix(y, 1, v, -1, v, bytes);
}

/** Hands each layer of each component to `visit`, which may change the component. Returns the components. */
function forEachLayer(
  tile: Image,
  buffers: TileBuffers,
  visit: (component: number, level: number, layer: number, pixels: number) => void,
): number[] {
  const components = planesOf(tile).map((plane) => buffers.create(plane));
  if (components.length === 3) toLuminanceAndColour(components, buffers);
  const spare = [buffers.create(), buffers.create()];
  const layer = buffers.create();
  components.forEach((pixels, component) => {
    for (let level = 0, finer = pixels; level < LAYERS; finer = spare[level++ % 2]) {
      buffers.blur(finer, spare[level % 2], B3_SPLINE, 2 ** level);
      kernels().mix(finer, 1, spare[level % 2], -1, layer, buffers.bytes);
      visit(component, level, layer, pixels);
    }
  });
  return components;
}

/** Measures each layer itself, in the quieter of nine patches, since stacking leaves noise correlated. */
export function measureLayerNoise(image: Image, sky: number[]): number[][] {
  const size = { width: PATCH_PX, height: PATCH_PX };
  const found = sky.map(() => Array.from({ length: LAYERS }, (): number[] => []));
  for (const [across, down] of [0.1, 0.5, 0.9].flatMap((x) => [0.1, 0.5, 0.9].map((y) => [x, y]))) {
    const [x, y] = [across * (image.width - PATCH_PX), down * (image.height - PATCH_PX)].map(Math.round);
    withScratch(() => {
      const buffers = createTileBuffers(size, 2 ** LAYERS);
      // With the sky at zero, the empty guard rows around the patch add no edge.
      const patch = cutTile(image, { x, y, ...size }, sky);
      for (const plane of planesOf(patch)) {
        const level = measureLevel(plane, 500).median;
        for (let i = 0; i < plane.length; i++) plane[i] -= level;
      }
      forEachLayer(patch, buffers, (component, level, layer) => {
        found[component][level].push(measureLevel(buffers.read(layer), 2000).sigma || Number.NaN);
      });
    });
  }
  return found.map((levels) => {
    const noise = levels.map((sigmas) => quantile(sigmas, 0.3) || 0);
    // Noise halves from one coarse layer to the next. What is more than that is faint stars and nebula.
    for (let level = 2; level < LAYERS; level++) noise[level] = Math.min(noise[level], 0.6 * noise[level - 1]);
    return noise;
  });
}

export const denoiseTask: TileTask<DenoiseSettings> = {
  name: "denoise",
  run: ({ tile, settings: { noise, amounts } }) =>
    withScratch(() => {
      const buffers = createTileBuffers(tile, 2 ** LAYERS);
      const energy = buffers.create();
      const components = forEachLayer(tile, buffers, (component, level, layer, pixels) => {
        const noiseEnergy = NOISE_ENERGY * noise[component][level] ** 2;
        if (!(noiseEnergy > 1e-30)) return;
        kernels().multiply(layer, layer, energy, buffers.bytes);
        buffers.blur(energy, energy, [0.4, 0.3], 2 ** Math.min(level, 3));
        kernels().shrink(pixels, layer, energy, buffers.bytes, noiseEnergy, amounts[component]);
      });
      if (components.length === 3) toRedGreenBlue(components, buffers);
      const data = new Float32Array(tile.data.length);
      for (const [plane, address] of components.entries()) data.set(buffers.read(address), (plane * buffers.bytes) / 4);
      return { data };
    }),
};
