import { z } from "zod";
import { BODY_TINTS, type Body, bodyNamedIn, plausibleTint, type Tint } from "../imaging/body-colours";
import { type DiscLevels, discSurvey } from "../imaging/disc-levels";
import { blankImage, planesOf } from "../imaging/planes";
import { rounded } from "../imaging/statistics";
import { subjectKindOf } from "../imaging/subject-card";
import { reset, use } from "./cures";
import type { ImageContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, choiceParameter } from "./parameters";

const GAINS = { min: 0.1, max: 8 };

function gainParameter(colour: string, raises: string[]): ReturnType<typeof autoNumberParameter> {
  const name = colour.toLowerCase();
  return autoNumberParameter({
    label: `${colour} gain`,
    help: `Multiplies the disc's ${name} light, against green.`,
    raises: [...raises, `more ${name}`],
    lowers: [`less ${name}`],
    ...GAINS,
  });
}

const parameters = z.strictObject({
  body: choiceParameter<Body | "auto" | "other">({
    label: "Body",
    help: "Whose mean colour the disc is given; any other body only loses the camera's green cast.",
    choices: {
      auto: [],
      mercury: [],
      venus: [],
      moon: [],
      mars: [],
      jupiter: [],
      saturn: [],
      uranus: [],
      neptune: [],
      other: [],
    },
    default: "auto",
  }),
  red_gain: gainParameter("Red", ["redder", "warmer"]),
  blue_gain: gainParameter("Blue", ["bluer", "cooler"]),
});

function decideBody({ cards, decide }: ImageContext): Body | "other" {
  const object = String(cards.findLast(({ keyword }) => keyword === "OBJECT")?.value ?? "");
  const body = bodyNamedIn(object);
  return decide({
    parameter: "body",
    value: body ?? "other",
    reason: body ? "The header names it." : "The header names no body whose colour is known.",
    evidence: { object: object || null },
  });
}

function resolveGains(given: z.output<typeof parameters>, { lights }: DiscLevels, context: ImageContext): number[] {
  if (given.red_gain !== "auto" && given.blue_gain !== "auto") return [given.red_gain, 1, given.blue_gain];
  const body = given.body === "auto" ? decideBody(context) : given.body;
  const isLit = lights.every((light) => light > 0);
  const seen: Tint = isLit ? { red: lights[0] / lights[1], blue: lights[2] / lights[1] } : { red: 1, blue: 1 };
  const wanted = body === "other" ? plausibleTint(seen) : BODY_TINTS[body];
  const aim =
    body === "other" ? "leaves no green cast" : `is the mean colour of ${body[0].toUpperCase()}${body.slice(1)}`;
  const [red, blue] = (["red", "blue"] as const).map((colour) => {
    const asked = given[`${colour}_gain`];
    if (asked !== "auto") return asked;
    const [from, to] = [seen, wanted].map((tint) => Math.round(100 * tint[colour]));
    return context.decide({
      parameter: `${colour}_gain`,
      value: isLit ? rounded(Math.min(GAINS.max, Math.max(GAINS.min, wanted[colour] / seen[colour])), 4) : 1,
      reason: isLit
        ? `The disc has ${from}% as much ${colour} as green. This makes it ${to}%, which ${aim}.`
        : "A channel holds no light to balance on.",
      evidence: { disc_level: lights.map((light) => rounded(light, 4)) },
    });
  });
  return [red, 1, blue];
}

export const balanceDisc = defineFilter({
  name: "balance_disc",
  title: "Balance disc",
  summary: "Takes the sky's level off each channel, and gives a planet or the Moon its natural colour.",
  version: 1,
  synonyms: [
    "disc balance",
    "white balance",
    "colour balance",
    "color balance",
    "colour cast removal",
    "color cast removal",
  ],
  position: 47,
  role: "balance",
  subjects: ["solar_system"],
  needs: { colour: true },
  acceptsMono: true,
  cures: {
    disc_green: [use(1), reset(2, "red_gain", "blue_gain")],
  },
  outputs: [{ name: "balanced", path: "processed/disc_balanced.fits" }],
  parameters,
  plan(image, given, context) {
    const levels = context.survey(discSurvey(subjectKindOf(context.cards)));
    const offsets = levels.skies.map((sky) => rounded(sky, 4));
    context.decide({
      parameter: "sky_offsets",
      value: offsets,
      reason:
        levels.kind === "disc"
          ? "This is the level of the sky around the disc, which becomes zero."
          : offsets.some((offset) => offset !== 0)
            ? "This is the level of the deepest shadows, which becomes zero."
            : "The surface shows neither sky nor shadow, so nothing is taken off.",
      evidence: { sky_level: offsets, sky_sigma: rounded(levels.skySigma) },
    });
    const gains = image.planes === 3 ? resolveGains(given, levels, context) : [1];
    if (image.planes === 3) context.measure({ red_gain: gains[0], blue_gain: gains[2] });
    return { skies: levels.skies, gains };
  },
  render(image, { skies, gains }) {
    const result = blankImage(image.width, image.height, image.planes);
    const targets = planesOf(result);
    planesOf(image).forEach((source, plane) => {
      const [target, sky, gain] = [targets[plane], skies[plane], gains[plane]];
      for (let i = 0; i < source.length; i++) target[i] = (source[i] - sky) * gain;
    });
    return result;
  },
});
