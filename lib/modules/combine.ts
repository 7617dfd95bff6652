import { z } from "zod";
import { coveredCard } from "../frames/covered-area";
import { splitDualBand } from "../imaging/channel-mix";
import { luminanceOf } from "../imaging/luminance";
import { wholeOf } from "../imaging/rect";
import { sum } from "../imaging/statistics";
import { subjectKindOf } from "../imaging/subject-card";
import { affineOver } from "../imaging/transform";
import { mixDiscs } from "./combine-discs";
import { alignStacks, type Stack } from "./combining/align-stacks";
import { mixStacks } from "./combining/mix-stacks";
import { LINES, PALETTES, requirePalette } from "./combining/palettes";
import { Finished } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { bytesOf } from "./module";
import { choiceParameter } from "./parameters";

export { PALETTES };

/** Besides the result: each stack as it was read, once it is aligned, and once its level is matched. */
const COPIES_OF_A_STACK = 3;

export const combine = defineFilter({
  name: "combine",
  title: "Combine channels",
  summary: "Aligns the stacks of several filters, matches their levels and makes one colour image.",
  version: 1,
  synonyms: ["channel combination", "compose", "composite"],
  position: 40,
  role: "combine",
  inputs: ["dual_band", ...LINES].map((name) => ({ name, holds: "image", type: "file", optional: true })),
  outputs: [{ name: "combined", path: "processed/combined.fits" }],
  parameters: z.strictObject({
    palette: choiceParameter({
      label: "Palette",
      help: "Which filters become red, green and blue; the last two give one line alone, as from a dual-band stack.",
      choices: {
        auto: [],
        LRGB: [],
        RGB: [],
        SHO: ["hubble palette", "hubble"],
        HOO: ["bicolour", "bicolor"],
        extract_ha: [],
        extract_oiii: [],
      },
      default: "auto",
    }),
  }),
  demand({ palette }, input, all = [input]) {
    const output = { ...input, channels: palette.startsWith("extract") ? 1 : 3 };
    return { output, memoryBytes: bytesOf(output) + COPIES_OF_A_STACK * sum(all.map(bytesOf)) };
  },
  plansOn: "whole",
  plan(_image, { palette: asked }, context) {
    const stacks = new Map<string, Stack & { port: string }>();
    for (const { port, image, cards } of context.inputs) {
      const lines = port === "dual_band" && image.planes === 3 ? splitDualBand(image) : { [port]: luminanceOf(image) };
      for (const [line, pixels] of Object.entries(lines)) stacks.set(line, { image: pixels, cards, port });
    }
    const palette = requirePalette(asked, [...stacks.keys()]);
    const reason = `It makes the most of the lines at hand: ${[...stacks.keys()].join(", ")}.`;
    if (asked === "auto")
      context.decide({ parameter: "palette", value: palette, reason, evidence: { inputs: stacks.size } });

    const used = [...stacks].filter(([line]) => PALETTES[palette].includes(line));
    used.sort(([a], [b]) => LINES.indexOf(a) - LINES.indexOf(b));
    const subject = subjectKindOf(used[0][1].cards);
    const { images, transforms, covered } = alignStacks(used, subject, context);
    const lines = PALETTES[palette].flatMap((line) => images.get(line) ?? []);
    const result = subject && lines.length > 1 ? mixDiscs(lines, subject, context) : mixStacks(palette, lines, context);
    for (const [line, { port }] of used) {
      const transform = transforms.get(line);
      context.moved({ port, toInput: transform && affineOver(transform, wholeOf(result)) });
    }

    const headers = [...new Set(used.map(([, { cards }]) => cards))];
    const totals = ["STACKCNT", "LIVETIME"].map((keyword) => ({
      keyword,
      value: sum(headers.map((cards) => Number(cards.find((card) => card.keyword === keyword)?.value ?? 0))),
    }));
    context.measure({ palette, total_exposure_seconds: totals[1].value });
    context.takeHeader(headers[0]);
    for (const card of [...totals, { keyword: "FILTER", value: palette }, coveredCard(covered)])
      context.setCard?.(card);
    return new Finished([result]);
  },
});
