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
/** In these, stars stand out. */
const FINE_LAYERS = 2;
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

/** Hands each component's layers, finest first, to `visit`, which may change it. Returns the components. */
function forEachComponent(
  tile: Image,
  buffers: TileBuffers,
  visit: (component: number, layers: number[], pixels: number) => void,
): number[] {
  const components = planesOf(tile).map((plane) => buffers.create(plane));
  if (components.length === 3) toLuminanceAndColour(components, buffers);
  const smooth = Array.from({ length: LAYERS + 1 }, () => buffers.create());
  components.forEach((pixels, component) => {
    for (let level = 0; level < LAYERS; level++) {
      const finer = level === 0 ? pixels : smooth[level];
      buffers.blur(finer, smooth[level + 1], B3_SPLINE, 2 ** level);
      kernels().mix(finer, 1, smooth[level + 1], -1, smooth[level], buffers.bytes);
    }
    visit(component, smooth.slice(0, LAYERS), pixels);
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
      forEachComponent(patch, buffers, (component, layers) => {
        for (const [level, layer] of layers.entries())
          found[component][level].push(measureLevel(buffers.read(layer), 2000).sigma || Number.NaN);
      });
    });
  }
  return found.map((levels) => {
    const noise = levels.map((sigmas) => quantile(sigmas, 0.3) || 0);
    // Noise halves from one coarse layer to the next. What is more than that is faint stars and nebula.
    for (let level = 2; level < LAYERS; level++) noise[level] = Math.min(noise[level], 0.55 * noise[level - 1]);
    return noise;
  });
}

export const denoiseTask: TileTask<DenoiseSettings> = {
  name: "denoise",
  run: ({ tile, settings: { noise, amounts } }) =>
    withScratch(() => {
      const buffers = createTileBuffers(tile, 2 ** LAYERS);
      const { mix, multiply, shrink } = kernels();
      const [energy, change] = [buffers.create(), buffers.create()];
      const components = forEachComponent(tile, buffers, (component, layers, pixels) => {
        const variances = noise[component].map((sigma) => sigma * sigma);
        if (!variances.every((variance) => variance > 1e-30)) return;
        buffers.read(change).fill(0);
        for (const [level, layer] of layers.entries()) {
          multiply(layer, layer, energy, buffers.bytes);
          buffers.blur(energy, energy, [0.4, 0.3], 2 ** Math.min(level, 3));
          const target = level < FINE_LAYERS ? change : pixels;
          shrink(target, layer, energy, buffers.bytes, NOISE_ENERGY * variances[level], amounts[component]);
        }
        // A star's core is kept and the dip around it is shrunk, which adds light. So that light is taken off again.
        mix(pixels, 1, change, 1, pixels, buffers.bytes);
        buffers.blur(change, change, B3_SPLINE, 1);
        buffers.blur(change, change, B3_SPLINE, 2);
        mix(pixels, 1, change, -1, pixels, buffers.bytes);
      });
      if (components.length === 3) toRedGreenBlue(components, buffers);
      const data = new Float32Array(tile.data.length);
      for (const [plane, address] of components.entries()) data.set(buffers.read(address), (plane * buffers.bytes) / 4);
      return { data };
    }),
};
