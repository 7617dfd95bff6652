import { z } from "zod";
import { rounded } from "../imaging/statistics";
import { compressHighlights, measureHighlights } from "../imaging/subject/highlights";
import { move, use } from "./cures";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, numberParameter } from "./parameters";

/** An area gets no compression at the first level, and the most automatic amount at the second. */
const BRIGHT = { from: 0.62, to: 0.88, most: 0.8 };

export const hdr = defineFilter({
  name: "hdr",
  title: "Recover highlights",
  summary: "Lowers bright cores as a whole and raises the detail in them, so that they keep their structure.",
  version: 1,
  synonyms: ["hdr", "hdrmt", "highlight compression", "core recovery", "dynamic range compression"],
  position: 62,
  needs: { data: "stretched" },
  cures: {
    core_contrast: [use(3), move(4, "amount", (present) => present + 0.4)],
    white_percent: [use(2), move(3, "amount", (present) => present + 0.3)],
  },
  outputs: [{ name: "compressed", path: "processed/compressed.fits" }],
  parameters: z.strictObject({
    amount: autoNumberParameter({
      label: "Amount",
      help: "How far bright areas are lowered and their detail raised.",
      raises: ["more detail in the core", "darker core"],
      lowers: ["brighter core"],
      min: 0,
      max: 1,
    }),
    from: numberParameter({
      label: "Starts at",
      help: "Nothing darker than this changes.",
      min: 0.1,
      max: 0.8,
      default: 0.45,
    }),
  }),
  plan(_image, given, context) {
    const { base, top } = context.inspect(measureHighlights);
    const share = Math.max(0, Math.min(1, (top - BRIGHT.from) / (BRIGHT.to - BRIGHT.from)));
    const effect = share > 0 ? "the stretch has flattened its detail" : "the stretch has left its detail whole";
    const amount =
      given.amount === "auto"
        ? context.decide({
            parameter: "amount",
            value: rounded(BRIGHT.most * share, 2),
            reason: `The brightest area lies at ${rounded(top, 2)}, where ${effect}.`,
            evidence: { brightest_area: rounded(top) },
          })
        : given.amount;
    return amount > 0 ? { base, amount, from: given.from } : null;
  },
  placed: true,
  render: (tile, { base, amount, from }, place) => compressHighlights(tile, base, amount, from, place),
});
