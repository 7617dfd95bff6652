import { z } from "zod";
import { fromCoarser } from "../formats/geometry/affine";
import { cropImage } from "../imaging/geometry";
import { grow, relativeTo } from "../imaging/rect";
import { cutTile, restoreHoles } from "../imaging/tiling";
import { keepMeans } from "../learned/blend";
import { measureGrain } from "../learned/grain";
import { planRestoration, restoreTile } from "../learned/restore";
import { weightsHash } from "../learned/weights";
import { defineFilter } from "./filters/define";
import { learnedDemand, recordModel, THREAD_BYTES } from "./learned/method";
import { numberParameter } from "./parameters";

const FACTOR = 2;
const MARGIN_PX = 24;

export const upscale = defineFilter({
  name: "upscale",
  title: "Upscale",
  summary: "Doubles the picture's size with a neural network, which keeps stars round and adds no texture.",
  version: 1,
  synonyms: ["upscaling", "super resolution", "upsample"],
  position: 89,
  subjects: ["deep_sky"],
  outputs: [{ name: "upscaled", path: "processed/upscaled.fits" }],
  parameters: z.strictObject({
    factor: numberParameter({
      label: "Enlargement",
      help: "How many times longer each side becomes; 1 leaves the picture as it is.",
      integer: true,
      min: 1,
      max: FACTOR,
      default: FACTOR,
    }),
  }),
  identity: (parameters) => ({ ...parameters, weights: weightsHash("upscale") }),
  demand: ({ factor }, input) => learnedDemand(input, { ...input, pixels: input.pixels * factor ** 2 }),
  plan(_image, { factor }, context) {
    const size = { width: factor * context.size.width, height: factor * context.size.height };
    context.measure({ width_px: size.width, height_px: size.height });
    return factor === 1 ? null : { size, restoration: planRestoration("upscale", context.survey(measureGrain)) };
  },
  move: ({ size }) => ({ size, toInput: fromCoarser(1 / FACTOR) }),
  marginPx: () => MARGIN_PX,
  // The model's larger layers would each be fetched afresh from the system, which doubles its time.
  tilePx: 512,
  threaded: true,
  tileBytes: () => THREAD_BYTES,
  async render(tile, { restoration }, { rect, from }) {
    // At the image's edges the tile has no margin, so one is mirrored.
    const [x, y] = [rect.x, rect.y].map((start) => Math.floor(start / FACTOR));
    const [width, height] = [rect.width, rect.height].map((side) => Math.ceil(side / FACTOR) + 1);
    const wanted = grow({ x, y, width, height }, MARGIN_PX - 2);
    const source = cutTile(tile, relativeTo(wanted, from));
    const hasHoles = source.data.includes(Number.NaN);
    const filled = hasHoles ? cutTile(source, relativeTo(wanted, wanted), restoration.skies) : source;
    const { image } = await restoreTile(filled, wanted, restoration);
    keepMeans(filled, image, restoration.sigmas);
    if (hasHoles) {
      const sourceOf = (i: number): number =>
        Math.floor(i / image.width / FACTOR) * source.width + Math.floor((i % image.width) / FACTOR);
      restoreHoles(image, { ...image, data: image.data.map((_, i) => source.data[sourceOf(i)]) });
    }
    return cropImage(image, { ...rect, x: rect.x - FACTOR * wanted.x, y: rect.y - FACTOR * wanted.y });
  },
  conclude: (_result, { restoration }, context) => recordModel(restoration, context),
});
