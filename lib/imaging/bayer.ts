/** The colours of the first stored 2×2 cell, row by row. */
export type BayerPattern = "RGGB" | "BGGR" | "GRBG" | "GBRG";

/** The channel (0 red, 1 green, 2 blue) of each pixel of the cell. A mono sensor has only channel 0. */
export function cellChannels(pattern: BayerPattern | null): number[] {
  return pattern ? [...pattern].map((colour) => "RGB".indexOf(colour)) : [0, 0, 0, 0];
}
