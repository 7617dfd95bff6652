// Checks each camera's Bayer pattern against its pixels.
import type { BayerPattern, FrameInfo } from "./frame";
import { ROWS_SWAPPED } from "./frame-info";
import { describeSize, groupBy } from "./grouping";
import type { Greens, Look } from "./pixel-look";
import type { Run } from "./pixel-survey";

const RED_AND_BLUE_SWAPPED = { RGGB: "BGGR", BGGR: "RGGB", GRBG: "GBRG", GBRG: "GRBG" } as const;
const MONO_CAMERA = /\dMM?\b|\bmono/i;
/** The four pixels of some mono sensors differ by a per cent or two, which a flat shows clearly. */
const LEAST_CONTRAST = 0.05;

function greensOf(pattern: BayerPattern): Greens {
  return pattern.startsWith("G") ? "falling" : "rising";
}

function sensorOf({ camera, width, height, planes, row_order, bayer }: FrameInfo): string {
  return JSON.stringify([camera, width, height, planes, row_order, bayer]);
}

/** Where red equals blue, both diagonals agree within themselves, and the brighter one is likelier to be green. */
function withCheckeredGreens(look: Look): Look {
  const [a, b, c, d] = look.cell;
  const contrast = (a + d - b - c) / 2;
  const least = Math.max(
    2 * Math.abs(a - d),
    2 * Math.abs(b - c),
    Math.max(look.noise / look.level, LEAST_CONTRAST) * Math.max(...look.cell),
  );
  return look.greens || !(Math.abs(contrast) > least) ? look : { ...look, greens: contrast > 0 ? "falling" : "rising" };
}

/** A look that at least half of the lights agree with, or else half of the flats. Darks have no colour. */
function findMosaic(runs: Run[]): Look | undefined {
  const looksOf = (type: string): Look[] =>
    runs.flatMap(({ frames, look }) => (frames[0].info.type === type && look) || []);
  const isColoured = ({ cell }: Look): boolean => Math.min(...cell) < (1 - LEAST_CONTRAST) * Math.max(...cell);
  const agreedBy = (looks: Look[]): Look | undefined =>
    looks.find(({ greens }) => greens && 2 * looks.filter((other) => other.greens === greens).length >= looks.length);
  const lights = looksOf("LIGHT");
  const isStated = runs[0].frames[0].info.bayer !== null;
  return (
    agreedBy(lights) ??
    agreedBy(looksOf("FLAT").filter(isColoured)) ??
    (isStated ? undefined : agreedBy(lights.map(withCheckeredGreens)))
  );
}

/** Most sensors are RGGB, which is GBRG when stored from the bottom up. Otherwise the sky is mostly redder than blue. */
function likelierPattern({ greens, cell }: Look, { row_order }: FrameInfo): BayerPattern {
  if (greens === "rising") return "RGGB";
  return row_order === "BOTTOM-UP" || cell[2] > cell[1] ? "GBRG" : "GRBG";
}

/** The frames, with a pattern where their header lacks one or contradicts the pixels. */
export function settlePatterns(files: FrameInfo[], runs: Run[], warnings: string[]): FrameInfo[] {
  const found = new Map<string, BayerPattern>();
  for (const alike of groupBy(runs, ({ frames }) => sensorOf(frames[0].info))) {
    const { info, deniesMosaic } = alike[0].frames[0];
    const isMono = info.bayer === null && (deniesMosaic || MONO_CAMERA.test(info.camera ?? ""));
    const look = info.planes === 1 && !isMono ? findMosaic(alike) : undefined;
    if (!look || (info.bayer && greensOf(info.bayer) === look.greens)) continue;
    // A wrong diagonal nearly always comes from rows that were counted from the other end.
    const pattern = info.bayer ? ROWS_SWAPPED[info.bayer] : likelierPattern(look, info);
    found.set(sensorOf(info), pattern);
    const cause = info.bayer
      ? `have their greens on the other diagonal than their headers' ${info.bayer}, so ${pattern} is used`
      : `name no Bayer pattern, but their pixels are a colour mosaic, so the likelier pattern ${pattern} is used`;
    warnings.push(
      `The ${describeSize(info)} frames ${cause}. Pixels cannot tell red from blue, so please confirm them in the picture: if they are swapped, set Calibrate's Bayer pattern (bayer_pattern) to ${RED_AND_BLUE_SWAPPED[pattern]}.`,
    );
  }
  if (found.size === 0) return files;
  return files.map((file) => {
    const bayer = found.get(sensorOf(file));
    return bayer ? { ...file, bayer, bayer_source: "pixels" } : file;
  });
}
