import { z } from "zod";
import { booleanParameter, choiceParameter, numberParameter } from "../parameters";

function strength(label: string, names: string[]): z.ZodDefault<z.ZodNumber> {
  return numberParameter({
    label: `${label} strength`,
    help: `Multiplies the light of ${names[1]} in a palette or a blend, after the lines have been matched.`,
    synonyms: names.map((name) => `${name} strength`),
    raises: names.flatMap((name) => [`more ${name}`, `stronger ${name}`]),
    lowers: names.flatMap((name) => [`less ${name}`, `weaker ${name}`]),
    min: 0,
    max: 4,
    default: 1,
  });
}

export const combineParameters = z.strictObject({
  palette: choiceParameter({
    label: "Palette",
    help: "Which filters become red, green and blue; the last two give one line alone, as from a dual-band stack.",
    choices: {
      auto: [],
      LRGB: [],
      RGB: [],
      HaLRGB: ["lhargb"],
      HaRGB: [],
      SHO: ["hubble palette", "hubble"],
      HOO: ["bicolour", "bicolor"],
      dynamic: ["dynamic palette", "foraxx"],
      extract_ha: [],
      extract_oiii: [],
    },
    default: "auto",
  }),
  natural_stars: booleanParameter({
    label: "Natural stars",
    help: "Makes the stars of a narrowband palette blue, white or orange, where SHO would leave them magenta.",
    synonyms: ["natural star colours", "natural star colors", "rgb stars"],
    default: false,
  }),
  ha_strength: strength("Ha", ["ha", "hydrogen", "h-alpha"]),
  oiii_strength: strength("OIII", ["oiii", "oxygen"]),
  sii_strength: strength("SII", ["sii", "sulphur", "sulfur"]),
  ha_luminance: numberParameter({
    label: "Ha as luminance",
    help: "How much of the nebula's brightness comes from hydrogen alone, which is usually the cleanest line.",
    synonyms: ["ha as luminance", "ha luminance", "hydrogen as luminance"],
    min: 0,
    max: 1,
    default: 0,
  }),
  blend_lines: booleanParameter({
    label: "Blend lines into RGB",
    help: "Lets the automatic palette be HaRGB or HaLRGB, where Ha is connected beside red, green and blue.",
    synonyms: ["line blending"],
    default: false,
  }),
});
export type CombineParameters = z.output<typeof combineParameters>;
