// Which filters make which colours.
import { NoxaraError } from "../../errors";

/** The inputs that each palette needs. Of those that are complete, the first makes the most of them. */
export const PALETTES = {
  HaLRGB: ["red", "green", "blue", "luminance", "ha"],
  HaRGB: ["red", "green", "blue", "ha"],
  LRGB: ["red", "green", "blue", "luminance"],
  RGB: ["red", "green", "blue"],
  SHO: ["sii", "ha", "oiii"],
  HOO: ["ha", "oiii", "oiii"],
  dynamic: ["ha", "oiii"],
  extract_ha: ["ha"],
  extract_oiii: ["oiii"],
};
export type Palette = keyof typeof PALETTES;

export const COLOURS = ["red", "green", "blue"];
export const EMISSION_LINES = ["ha", "oiii", "sii"] as const;
export type EmissionLine = (typeof EMISSION_LINES)[number];

/** In order of depth, so that the first at hand is the one not to resample. */
export const LINES = ["luminance", ...COLOURS, ...EMISSION_LINES];

export function isBroadband(palette: Palette): boolean {
  return PALETTES[palette].includes("red");
}

/** Whether emission lines are added to a picture in natural colour. */
export function isBlend(palette: Palette): boolean {
  return isBroadband(palette) && PALETTES[palette].includes("ha");
}

function completePalettes(lines: string[]): Palette[] {
  return (Object.keys(PALETTES) as Palette[]).filter((name) => PALETTES[name].every((line) => lines.includes(line)));
}

/** Those of the lines at hand that the palette reads. Blends and the dynamic palette take every emission line. */
export function linesUsed(palette: Palette, lines: string[]): string[] {
  const welcome: readonly string[] = isBlend(palette) || palette === "dynamic" ? EMISSION_LINES : [];
  return lines.filter((line) => PALETTES[palette].includes(line) || welcome.includes(line));
}

/** Those of the lines that make the best colour picture together. Empty if they make none. */
export function linesOfPicture(lines: string[]): string[] {
  const palette = completePalettes(lines).find((name) => PALETTES[name].length > 1);
  return palette ? linesUsed(palette, lines) : [];
}

export function requirePalette(asked: Palette | "auto", lines: string[], mayBlend: boolean): Palette {
  const palette = completePalettes(lines).find((name) =>
    asked === "auto" ? mayBlend || !isBlend(name) : name === asked,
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
