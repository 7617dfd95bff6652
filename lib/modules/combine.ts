import { z } from "zod";
import { NoxaraError } from "../errors";
import { writeFits } from "../formats/fits-writer";
import type { Card, Image, Rect } from "../formats/image";
import { readImage } from "../formats/reader";
import { coveredCard, coveredRectOf } from "../frames/covered-area";
import {
  applyLuminance,
  matchLevel,
  measureGlow,
  narrowbandGains,
  splitDualBand,
  starGains,
} from "../imaging/channel-mix";
import { type Footprint, wellCoveredRect } from "../imaging/coverage";
import type { SubjectKind } from "../imaging/disc";
import { joinPlanes, warpImage } from "../imaging/geometry";
import { findStars } from "../imaging/image-stars";
import { luminanceOf, measureSkies } from "../imaging/luminance";
import { wholeOf } from "../imaging/rect";
import { createMatcher } from "../imaging/star-matching";
import { rounded, sum } from "../imaging/statistics";
import { subjectKindOf } from "../imaging/subject-card";
import { IDENTITY, type Transform } from "../imaging/transform";
import type { Recorder } from "../recorder";
import { fitByDetail, mixDiscs, type NamedImage } from "./combine-discs";
import { historyCard } from "./image-module";
import { defineModule } from "./module";
import { choiceParameter } from "./parameters";
import { writePreview } from "./preview";

/** The inputs of each palette: red, green, blue and then luminance. "auto" takes the first that is complete. */
export const PALETTES = {
  LRGB: ["red", "green", "blue", "luminance"],
  RGB: ["red", "green", "blue"],
  SHO: ["sii", "ha", "oiii"],
  HOO: ["ha", "oiii", "oiii"],
  extract_ha: ["ha"],
  extract_oiii: ["oiii"],
};
type Palette = keyof typeof PALETTES;
type Stack = { image: Image; cards: Card[] };

const LINES = ["luminance", "red", "green", "blue", "ha", "oiii", "sii"];

function footprintOf({ image, cards }: Stack, { x, y }: Transform): Footprint {
  const covered = coveredRectOf(cards, image) ?? wholeOf(image);
  return { ...covered, transform: { x: x.with(0, x[0] - covered.x), y: y.with(0, y[0] - covered.y) } };
}

type Fitter = (stack: NamedImage) => Transform;

function starFitter([referenceName, reference]: NamedImage, step: Recorder): Fitter {
  const fieldOf = (image: Image): Parameters<typeof createMatcher>[0] => ({ ...image, stars: findStars(image, 400) });
  const match = createMatcher(fieldOf(reference), "auto");
  return ([name, image]) => {
    const fit = match(fieldOf(image));
    if (fit === null)
      throw new NoxaraError(
        "failed",
        `The stars of the ${name} stack do not match those of the ${referenceName} stack. Connect stacks of one target.`,
      );
    const evidence = { matched_stars: fit.pairs.length, error_px: rounded(fit.errorPx) };
    step.decide({
      parameter: `${name}_alignment`,
      value: fit.model,
      reason: `${fit.pairs.length} stars lay the ${name} stack over the ${referenceName} one, typically ${evidence.error_px} px apart.`,
      evidence,
    });
    return fit.transform;
  };
}

/** Lays every stack over the first, and gives the area that all cover well. */
function alignStacks(
  stacks: [string, Stack][],
  subject: SubjectKind | undefined,
  step: Recorder,
): { images: Map<string, Image>; covered: Rect } {
  const [referenceName, reference] = stacks[0];
  const first: NamedImage = [referenceName, reference.image];
  const locate: Fitter = subject ? (stack) => fitByDetail(first, stack, subject, step) : starFitter(first, step);
  const images = new Map<string, Image>();
  const footprints = stacks.map(([name, stack]) => {
    // The two lines of a dual-band stack share their header and their pixels' places.
    const transform = stack.cards === reference.cards ? undefined : locate([name, stack.image]);
    // A disc has no stars to ring around, and its fine detail must not be clamped.
    const slack = (): number => (subject ? Number.POSITIVE_INFINITY : measureSkies(stack.image)[0].sigma);
    images.set(name, transform ? warpImage(stack.image, transform, reference.image, slack()) : stack.image);
    return footprintOf(stack, transform ?? IDENTITY);
  });
  return { images, covered: wellCoveredRect(footprints, reference.image, 1) };
}

function mix(palette: Palette, [first, ...others]: Image[], step: Recorder): Image {
  if (others.length === 0) return first;
  const channels = [first, ...others.slice(0, 2)];
  const isBroadband = palette.endsWith("RGB");
  const gains = (isBroadband ? starGains : narrowbandGains)(channels).map((gain) => rounded(gain, 4));
  const aim = isBroadband
    ? "make the typical star white"
    : "make each line's nebula as bright as the strongest one's, as far as its noise allows";
  const glows = channels.map(measureGlow);
  step.decide({
    parameter: "gains",
    value: gains,
    reason: `The skies are made equal, and these gains for red, green and blue ${aim}.`,
    evidence: { nebula_sigma: glows.map(({ glow, noise }) => rounded(glow / noise || 0)) },
  });
  const colour = joinPlanes(channels.map((channel, index) => matchLevel(channel, gains[index], glows[1].sky)));
  if (!others[2]) return colour;
  const { image, gain } = applyLuminance(colour, others[2]);
  step.decide({
    parameter: "luminance_gain",
    value: rounded(gain, 4),
    reason: "It makes the luminance's stars as bright as the colour image's.",
    evidence: {},
  });
  return image;
}

export const combine = defineModule({
  name: "combine",
  title: "Combine channels",
  summary: "Aligns the stacks of several filters, matches their levels and makes one colour image.",
  version: 1,
  synonyms: ["channel combination", "compose", "composite"],
  position: 40,
  inputs: ["dual_band", ...LINES].map((name) => ({ name, holds: "image", type: "file", optional: true })),
  outputs: [{ name: "combined", holds: "image", type: "file", path: "processed/combined.fits" }],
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
  async run(step) {
    const stacks = new Map<string, Stack>();
    for (const [name, path] of Object.entries(step.inputs)) {
      const { image, cards } = await readImage(path);
      const lines = name === "dual_band" && image.planes === 3 ? splitDualBand(image) : { [name]: luminanceOf(image) };
      for (const [line, pixels] of Object.entries(lines)) stacks.set(line, { image: pixels, cards });
    }
    const connected = [...stacks.keys()].join(", ") || "nothing";
    const asked = step.parameters.palette;
    const palette = (asked === "auto" ? (Object.keys(PALETTES) as Palette[]) : [asked]).find((name) =>
      PALETTES[name].every((line) => stacks.has(line)),
    );
    if (!palette) {
      const needs =
        asked === "auto"
          ? "red, green and blue; or ha and oiii; or a colour stack as dual_band"
          : [...new Set(PALETTES[asked])].join(", ");
      throw new NoxaraError(
        "invalid",
        `The inputs are ${connected}, but the palette needs ${needs}. Connect them under Inputs and outputs.`,
      );
    }
    if (asked === "auto")
      step.decide({
        parameter: "palette",
        value: palette,
        reason: `It makes the most of the lines at hand: ${connected}.`,
        evidence: { inputs: stacks.size },
      });

    step.progress(0.2, "Aligning the stacks");
    // The order of LINES puts the deepest stack, which is not resampled, first.
    const used = LINES.filter((line) => PALETTES[palette].includes(line)).flatMap((line): [string, Stack][] => {
      const stack = stacks.get(line);
      return stack ? [[line, stack]] : [];
    });
    const subject = subjectKindOf(used[0][1].cards);
    const { images, covered } = alignStacks(used, subject, step);
    step.progress(0.6, "Matching the levels");
    const lines = PALETTES[palette].flatMap((line) => images.get(line) ?? []);
    const result = subject && lines.length > 1 ? mixDiscs(lines, subject, step) : mix(palette, lines, step);
    const headers = [...new Set(used.map(([, { cards }]) => cards))];
    const totals = ["STACKCNT", "LIVETIME"].map((keyword) => ({
      keyword,
      value: sum(headers.map((cards) => Number(cards.find((card) => card.keyword === keyword)?.value ?? 0))),
    }));
    step.measure({ palette, total_exposure_seconds: totals[1].value });
    writeFits(step.outputs.combined, result, [
      ...headers[0],
      ...totals,
      { keyword: "FILTER", value: palette },
      coveredCard(covered),
      historyCard("combine", { palette }),
    ]);
    await writePreview(step.detailsFolder, result, { linear: true, subject });
  },
});
