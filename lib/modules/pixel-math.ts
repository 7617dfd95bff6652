import { z } from "zod";
import { evaluateExpression, medianPixel } from "../imaging/expression";
import { measureLevel, rounded } from "../imaging/statistics";
import { defineFilter } from "./filters/define";
import { textParameter } from "./parameters";

export const pixelMath = defineFilter({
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
  outputs: [{ name: "result", path: "processed/pixel_math.fits" }],
  parameters: z.strictObject({
    expression: textParameter({
      label: "Expression",
      help: "Arithmetic on a, b, c or a.red and the like, with ?:, abs, sqrt, log, exp, min, max, pow, mtf, screen, clamp and median; three with semicolons between give red, green and blue.",
      synonyms: ["formula"],
      default: "a",
    }),
  }),
  plan(_image, { expression }, { inputs }) {
    const medians = new Map(inputs.map(({ port, survey }) => [port, survey(medianPixel)]));
    // One pixel is enough to find a fault in the formula.
    evaluateExpression(expression, medians);
    return { expression, medians };
  },
  threaded: true,
  render(tile, { expression, medians }, { others }) {
    const images = new Map([["a", tile], ...others.map((other) => [other.port, other] as const)]);
    return evaluateExpression(expression, images, medians);
  },
  conclude(result, _plan, context) {
    context.measure({ median: rounded(measureLevel(result.data).median), channels: result.planes });
  },
});
