import { z } from "zod";
import type { Image } from "../formats/image";
import { findStars, pointLike } from "../imaging/image-stars";
import { removeStars } from "../imaging/starless";
import { rounded } from "../imaging/statistics";
import { blurHint, measureBlur } from "../learned/blur-field";
import { type Core, findCores, spareCores } from "../learned/cores";
import { measureEvenGrain } from "../learned/grain";
import { planRestoration, restoreTile } from "../learned/restore";
import { Finished } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { learnedDemand, learnedTraits, methodParameter, recordModel, THREAD_BYTES } from "./learned/method";
import { bytesOf } from "./module";
import { numberParameter } from "./parameters";

const LEARNED_MARGIN_PX = 48;

function withRest(image: Image, starless: Image): Image[] {
  const data = new Float32Array(image.data.length);
  for (let i = 0; i < data.length; i++) data[i] = image.data[i] - starless.data[i];
  return [starless, { ...image, data }];
}

function scaled({ x, y, radiusPx }: Core, factor: number): Core {
  return { x: x * factor, y: y * factor, radiusPx: radiusPx * factor };
}

export const separateStars = defineFilter({
  name: "separate_stars",
  title: "Separate stars",
  summary: "Splits the image into one without stars and one of the stars alone, which add up to it again.",
  version: 1,
  synonyms: ["starless", "star separation", "star removal", "starnet"],
  position: 66,
  subjects: ["deep_sky"],
  outputs: [
    { name: "starless", path: "processed/starless.fits" },
    { name: "stars", path: "processed/stars.fits" },
  ],
  parameters: z.strictObject({
    method: methodParameter(
      "A neural network that also takes halos and spikes, or a fill from each star's surroundings.",
    ),
    faintest: numberParameter({
      label: "Faintest star",
      help: "With the classical method, stars that stand less than this above the noise stay with the nebula.",
      unit: "σ",
      min: 3,
      max: 100,
      default: 5,
    }),
  }),
  ...learnedTraits("starless", { classicalOnly: ["faintest"] }),
  demand: ({ method }, input) =>
    method === "learned" ? { ...learnedDemand(input), memoryBytes: 4 * bytesOf(input) } : {},
  plan(image, { method, faintest }, context) {
    if (method === "learned") {
      const stars = context.inspect(findStars);
      const cores = findCores(image, stars).map((core) => scaled(core, 1 / context.scale));
      const { field, fwhmPx } = measureBlur(pointLike(stars), image);
      context.measure({ galaxy_cores_kept: cores.length });
      return {
        ...planRestoration("starless", context.survey(measureEvenGrain)),
        cores,
        field,
        fwhmPx: fwhmPx / context.scale,
      };
    }
    const { starless, count, fwhmPx } = context.inspect(removeStars, faintest);
    const reason = `Each of ${count} stars is filled from the ring where its wings meet the noise. Whatever is much wider than this at half its height, like a galaxy's core, stays.`;
    context.decide({ parameter: "star_width_px", value: rounded(fwhmPx), reason, evidence: { stars: count } });
    context.measure({ stars: count });
    return new Finished(withRest(image, starless));
  },
  marginPx: () => LEARNED_MARGIN_PX,
  fill: ({ skies }) => skies,
  threaded: true,
  tileBytes: () => THREAD_BYTES,
  placed: true,
  async render(tile, restoration, { scale, from, size }) {
    const hint = blurHint(restoration.field, restoration.fwhmPx * scale, from, size);
    // Averaging has left a sketch with other noise than the image's.
    const { image } = await restoreTile(tile, from, { ...restoration, ...(scale < 1 && measureEvenGrain(tile)) }, hint);
    spareCores(
      image,
      tile,
      from,
      restoration.cores.map((core) => scaled(core, scale)),
    );
    return withRest(tile, image);
  },
  conclude(_result, restoration, context) {
    recordModel(restoration, context);
  },
});
