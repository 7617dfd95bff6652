// Takes one tile through a model: onto the model's grid and into units of the noise, and back.
import type { Task } from "../compute/task";
import type { Image } from "../formats/image";
import { blankImage, planesOf } from "../imaging/planes";
import { cutTile } from "../imaging/tiling";
import type { Point } from "../imaging/transform";
import type { Grain } from "./grain";
import { PROVIDERS, type Provider, runModel } from "./runtime";
import type { ModelName } from "./weights";

/** The models pool pixels in cells of up to this size. Tiles that share the image's cells meet without a seam. */
export const GRID_PX = 16;
const COLOURS = 3;
/** Far beyond any star, and short of where the model's sums overflow. */
const MOST_SIGMAS = 1e6;

/** Plain data, for any thread. Each marks in `ran`, which they share, the provider that it used. */
export type Restoration = Grain & { model: ModelName; ran: Uint8Array };

export function planRestoration(model: ModelName, grain: Grain): Restoration {
  return { ...grain, model, ran: new Uint8Array(new SharedArrayBuffer(Object.keys(PROVIDERS).length)) };
}

export function providersUsed({ ran }: Restoration): Provider[] {
  return (Object.keys(PROVIDERS) as Provider[]).filter((_, index) => ran[index]);
}

export function toSigmas(target: Float32Array, pixels: Float32Array, sky: number, sigma: number): void {
  const gain = 1 / sigma;
  for (let i = 0; i < pixels.length; i++) {
    const sigmas = (pixels[i] - sky) * gain;
    target[i] = Math.abs(sigmas) > MOST_SIGMAS ? Math.sign(sigmas) * MOST_SIGMAS : sigmas;
  }
}

function addScaled(target: Float32Array, source: Float32Array, from: number, gain: number): void {
  for (let i = 0; i < target.length; i++) target[i] += gain * source[from + i];
}

/**
 * `at` is where the tile lies in its image, and `hint` a further plane of the tile's size for a model that takes one.
 * `mark` is the plane that such a model gives beside the light. A mono tile goes through as grey.
 */
export async function restoreTile(
  tile: Image,
  at: Point,
  { model, skies, sigmas, ran }: Restoration,
  hint?: Image,
): Promise<{ image: Image; mark?: Float32Array }> {
  const [left, top] = [at.x, at.y].map((start) => ((start % GRID_PX) + GRID_PX) % GRID_PX);
  const [width, height] = [tile.width + left, tile.height + top].map((side) => GRID_PX * Math.ceil(side / GRID_PX));
  const fits = width === tile.width && height === tile.height;
  const onGrid = (image: Image): Float32Array[] =>
    planesOf(fits ? image : cutTile(image, { x: -left, y: -top, width, height }));
  const input = blankImage(width, height, COLOURS + (hint ? 1 : 0));
  const [given, planes] = [onGrid(tile), planesOf(input)];
  for (let colour = 0; colour < COLOURS; colour++) {
    const plane = colour % tile.planes;
    toSigmas(planes[colour], given[plane], skies[plane], sigmas[plane]);
  }
  if (hint) planes[COLOURS].set(onGrid(hint)[0]);

  const { output, provider } = await runModel(model, input);
  ran[Object.keys(PROVIDERS).indexOf(provider)] = 1;

  const factor = output.width / width;
  const image = blankImage(factor * tile.width, factor * tile.height, tile.planes);
  const results = planesOf(image).map((pixels, plane) => pixels.fill(skies[plane]));
  const mark = output.planes > COLOURS ? new Float32Array(image.width * image.height) : undefined;
  for (const [index, source] of planesOf(output).entries()) {
    const plane = index % tile.planes;
    const [target, gain] =
      mark && index === COLOURS ? [mark, 1] : [results[plane], (sigmas[plane] * tile.planes) / COLOURS];
    for (let y = 0; y < image.height; y++) {
      const row = target.subarray(y * image.width, (y + 1) * image.width);
      addScaled(row, source, (y + factor * top) * output.width + factor * left, gain);
    }
  }
  return { image, mark };
}

/** Without `at`, the tile is a whole image. */
export const restoreTask: Task<{ tile: Image; restoration: Restoration; at?: Point; hint?: Image }, Image> = {
  name: "restore",
  run: async ({ tile, restoration, at = { x: 0, y: 0 }, hint }) =>
    (await restoreTile(tile, at, restoration, hint)).image,
};
