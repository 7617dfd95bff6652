// Tells the stars of aligned stacks from the rest of their light.
import type { Executor } from "../../compute/task";
import type { Image } from "../../formats/image";
import type { Layers } from "../../imaging/blends/continuum";
import { removeHalos } from "../../imaging/blends/halos";
import { joinPlanes, splitPlanes } from "../../imaging/geometry";
import { findStars, whiteBalance } from "../../imaging/image-stars";
import { grow, wholeOf } from "../../imaging/rect";
import { assembleTiles, cutTile, evenTiles, restoreHoles } from "../../imaging/tiling";
import { type Blur, blurHint, measureBlur } from "../../learned/blur-field";
import { type Grain, measureGrain } from "../../learned/grain";
import { planRestoration, restoreTask } from "../../learned/restore";
import type { ImageContext } from "../filters/contract";
import { affordableSlots } from "../filters/render";
import { THREAD_BYTES } from "../learned/method";
import { holdFor } from "./held";

const USUAL_FWHM_PX = 3;
const MARGIN_PX = 48;

/** `gains` make the typical star of each stack as bright as in the second, and `count` stars told them. */
export type StarLayers = { layers: Layers[]; gains: number[]; count: number; fwhmPx: number };

/** No galaxy's core is spared, as it is by `separate_stars`: that is starlight too. */
async function withoutStars(image: Image, grain: Grain, blur: Blur, executor: Executor): Promise<Image> {
  const restoration = planRestoration("starless", grain);
  const tiles = evenTiles(image).map((rect) => ({ rect, at: grow(rect, MARGIN_PX) }));
  const [starless] = await assembleTiles(
    wholeOf(image),
    tiles,
    affordableSlots(executor, THREAD_BYTES),
    async ({ at }) => {
      const [tile, hint] = [cutTile(image, at, grain.skies), blurHint(blur.field, blur.fwhmPx, at, image)];
      return { images: [await executor.run(restoreTask, { tile, restoration, at, hint })], at };
    },
  );
  restoreHoles(starless, image);
  return starless;
}

/** Of two or three stacks. The model sees them together, so a star that shows in one is taken out of all. */
export function layersOf(stacks: Image[], context: ImageContext): Promise<StarLayers> {
  return holdFor(stacks, "layers", context, async () => {
    const joined = joinPlanes([stacks[0], stacks[1], stacks[2] ?? stacks[0]]);
    const [stars, grain] = [findStars(joined), measureGrain(joined)];
    const blur = measureBlur(stars, joined);
    const fwhmPx = blur.fwhmPx || USUAL_FWHM_PX;
    const planes = splitPlanes(await withoutStars(joined, grain, blur, context.executor));
    const layers = stacks.map((whole, index) => ({ whole, starless: planes[index] }));
    for (const [index, { starless }] of layers.entries()) removeHalos(starless, stars, fwhmPx, grain.sigmas[index]);
    const { gains, count } = whiteBalance(joined, stars);
    return { layers, gains: gains.slice(0, stacks.length), count, fwhmPx };
  });
}
