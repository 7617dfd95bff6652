import { z } from "zod";
import { NoxaraError } from "../errors";
import { writeFits } from "../formats/fits-writer";
import { readImage } from "../formats/reader";
import { evaluateExpression } from "../imaging/expression";
import { measureLevel, rounded } from "../imaging/statistics";
import { historyCard, isLinear } from "./image-module";
import { defineModule } from "./module";
import { textParameter } from "./parameters";
import { writePreview } from "./preview";

export const pixelMath = defineModule({
  name: "pixel_math",
  title: "Pixel math",
  summary: "Works out each pixel from a formula over up to three images.",
  version: 1,
  synonyms: ["pixelmath", "pixel maths"],
  position: 80,
  inputs: [
    { name: "a", holds: "image", type: "file" },
    { name: "b", holds: "image", type: "file", optional: true },
    { name: "c", holds: "image", type: "file", optional: true },
  ],
  outputs: [{ name: "result", holds: "image", type: "file", path: "processed/pixel_math.fits" }],
  parameters: z.strictObject({
    expression: textParameter({
      label: "Expression",
      help: "Arithmetic on a, b, c or a.red and the like, with ?:, abs, sqrt, log, exp, min, max, pow, mtf, screen, clamp and median; three with semicolons between give red, green and blue.",
      synonyms: ["formula"],
      default: "a",
    }),
  }),
  async run(step) {
    const read = await Promise.all(
      Object.entries(step.inputs).map(async ([name, path]) => ({ name, ...(await readImage(path)) })),
    );
    const [{ image: first, cards }] = read;
    const odd = read.find(({ image }) => image.width !== first.width || image.height !== first.height);
    if (odd) {
      throw new NoxaraError(
        "invalid",
        `Input ${odd.name} is ${odd.image.width}×${odd.image.height} and a is ${first.width}×${first.height}. Connect images of one size.`,
      );
    }
    step.progress(0.2, "Working out the pixels");
    const result = evaluateExpression(
      step.parameters.expression,
      new Map(read.map(({ name, image }) => [name, image])),
    );
    step.measure({ median: rounded(measureLevel(result.data).median), channels: result.planes });
    writeFits(step.outputs.result, result, [...cards, historyCard("pixel_math", step.parameters)]);
    await writePreview(step.detailsFolder, result, { linear: isLinear(cards) });
  },
});
