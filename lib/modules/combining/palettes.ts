// Which filters make which colours.
import { NoxaraError } from "../../errors";

/** The inputs of each palette: red, green, blue and then luminance. "auto" takes the first that is complete. */
export const PALETTES = {
  LRGB: ["red", "green", "blue", "luminance"],
  RGB: ["red", "green", "blue"],
  SHO: ["sii", "ha", "oiii"],
  HOO: ["ha", "oiii", "oiii"],
  extract_ha: ["ha"],
  extract_oiii: ["oiii"],
};
export type Palette = keyof typeof PALETTES;

/** In order of depth, so that the first at hand is the one not to resample. */
export const LINES = ["luminance", "red", "green", "blue", "ha", "oiii", "sii"];

export function requirePalette(asked: Palette | "auto", lines: string[]): Palette {
  const palette = (asked === "auto" ? (Object.keys(PALETTES) as Palette[]) : [asked]).find((name) =>
    PALETTES[name].every((line) => lines.includes(line)),
  );
  if (palette) return palette;
  const needs =
    asked === "auto"
      ? "red, green and blue; or ha and oiii; or a colour stack as dual_band"
      : [...new Set(PALETTES[asked])].join(", ");
  throw new NoxaraError(
    "invalid",
    `The inputs are ${lines.join(", ")}, but the palette needs ${needs}. Connect them under Inputs and outputs.`,
  );
}
