import { z } from "zod";
import { measureChromaNoise } from "../imaging/grading/hue";
import { HUE_DEGREES, mixColours } from "../imaging/grading/mix-colours";
import { defineFilter } from "./filters/define";
import { numberParameter } from "./parameters";

type Colour = keyof typeof HUE_DEGREES;
type Slider = ReturnType<typeof numberParameter>;

const COLOURS = Object.keys(HUE_DEGREES) as Colour[];
const OTHER_NAMES: Partial<Record<Colour, string[]>> = { yellow: ["gold"], cyan: ["teal"], magenta: ["purple"] };

function slidersOf(colour: Colour, index: number): [string, Slider][] {
  const group = colour[0].toUpperCase() + colour.slice(1);
  const [previous, next] = [COLOURS.at(index - 1), COLOURS[(index + 1) % COLOURS.length]];
  const others = OTHER_NAMES[colour] ?? [];
  const said = (leads: string[]): string[] =>
    leads.flatMap((lead) => [colour, ...others].map((name) => `${lead} ${name}`));
  const hue = numberParameter({
    label: `${group} hue`,
    help: `Turns ${colour} towards ${next}; below 0, towards ${previous}.`,
    synonyms: others.map((name) => `${name} hue`),
    group,
    unit: "°",
    integer: true,
    min: -60,
    max: 60,
    default: 0,
  });
  const saturation = numberParameter({
    label: `${group} saturation`,
    help: `Multiplies the colour of what is ${colour}: 0 is grey and 1 is unchanged.`,
    synonyms: others.map((name) => `${name} saturation`),
    raises: said(["richer", "more saturated", "saturate"]),
    lowers: said(["paler", "less saturated", "desaturate"]),
    group,
    min: 0,
    max: 3,
    default: 1,
  });
  return [
    [`${colour}_hue`, hue],
    [`${colour}_saturation`, saturation],
  ];
}

export const colorMixer = defineFilter({
  name: "color_mixer",
  title: "Colour mixer",
  summary: "Changes the hue and the saturation of each colour by itself.",
  version: 1,
  synonyms: ["selective colour", "selective color", "hsl"],
  position: 75,
  needs: { colour: true, data: "stretched" },
  outputs: [{ name: "mixed", path: "processed/mixed.fits" }],
  parameters: z.strictObject(Object.fromEntries(COLOURS.flatMap(slidersOf))),
  plan(_image, given, context) {
    const changes = COLOURS.map((colour) => ({
      hueDegrees: HUE_DEGREES[colour],
      turnDegrees: given[`${colour}_hue`],
      saturation: given[`${colour}_saturation`],
    }));
    if (changes.every(({ turnDegrees, saturation }) => turnDegrees === 0 && saturation === 1)) return null;
    return { changes, noise: context.survey(measureChromaNoise) };
  },
  threaded: true,
  render: (tile, { changes, noise }) => mixColours(tile, changes, noise),
});
