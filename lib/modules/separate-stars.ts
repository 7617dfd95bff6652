import { z } from "zod";
import { writeFits } from "../formats/fits-writer";
import { readImage } from "../formats/reader";
import { removeStars } from "../imaging/starless";
import { rounded } from "../imaging/statistics";
import { historyCard, isLinear } from "./image-module";
import { defineModule } from "./module";
import { numberParameter } from "./parameters";
import { writePreview } from "./preview";

export const separateStars = defineModule({
  name: "separate_stars",
  title: "Separate stars",
  summary: "Splits the image into one without stars and one of the stars alone, which add up to it again.",
  version: 1,
  synonyms: ["starless", "star separation", "star removal"],
  position: 66,
  inputs: [{ name: "image", holds: "image", type: "file" }],
  outputs: [
    { name: "starless", holds: "image", type: "file", path: "processed/starless.fits" },
    { name: "stars", holds: "image", type: "file", path: "processed/stars.fits" },
  ],
  parameters: z.strictObject({
    faintest: numberParameter({
      label: "Faintest star",
      help: "Stars that stand less than this above the noise stay with the nebula.",
      unit: "σ",
      min: 3,
      max: 100,
      default: 5,
    }),
  }),
  async run(step) {
    const { image, cards } = await readImage(step.inputs.image);
    step.progress(0.2, "Finding the stars");
    const { starless, count, fwhmPx } = removeStars(image, step.parameters.faintest);
    const reason = `Each of ${count} stars is filled from the ring where its wings meet the noise. Whatever is much wider than this at half its height, like a galaxy's core, stays.`;
    step.decide({ parameter: "star_width_px", value: rounded(fwhmPx), reason, evidence: { stars: count } });
    step.measure({ stars: count });
    const history = [...cards, historyCard("separate_stars", step.parameters)];
    writeFits(step.outputs.starless, starless, history);
    writeFits(step.outputs.stars, { ...image, data: image.data.map((value, i) => value - starless.data[i]) }, history);
    await writePreview(step.detailsFolder, starless, { linear: isLinear(cards) });
  },
});
