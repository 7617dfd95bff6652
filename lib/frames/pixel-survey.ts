// Looks at as few frames as will speak for all of them.
import { basename, dirname } from "node:path";
import { openPixels } from "../formats/reader";
import type { Description } from "./frame-info";
import { groupBy } from "./grouping";
import { type Look, lookAt } from "./pixel-look";

/** These bound the time that an analysis takes, whatever the folder holds. */
const MOST_LOOKS = 120;
const MOST_DECODES = 4;
/** Other formats need libraries that the web server does not load. */
export const DECODED_ANYWHERE = /\.(gz|fz|fits?|fts|xisf)$/i;
const FEWEST_STAR_BLOCKS = 4;
export const LOWEST_FLAT_LEVEL = 0.15;
const QUIETER = 0.9;

/** Frames that were taken alike, one after another, and the look of one of them. */
export type Run = { frames: Description[]; look: Look | null };

export function appearanceOf(look: Look | null): "starry" | "bright" | "blank" | null {
  if (!look) return null;
  if (look.starBlocks >= FEWEST_STAR_BLOCKS) return "starry";
  return look.level >= LOWEST_FLAT_LEVEL ? "bright" : "blank";
}

/** The sky adds noise, which tells a dark from a light under cloud. */
export function isQuieter(a: Look, b: Look): boolean {
  return a.noise < QUIETER * b.noise;
}

function looksAlike(a: Look, b: Look): boolean {
  const appearance = appearanceOf(a);
  return appearance === appearanceOf(b) && !(appearance === "blank" && (isQuieter(a, b) || isQuieter(b, a)));
}

function likenessOf({ info, disputedType }: Description): unknown {
  const { path, type, width, height, bayer, filter, exposure, master } = info;
  const name = basename(path).replace(/[-\d.]+/g, "");
  // Sky flats each have their own exposure.
  return [
    dirname(path),
    name,
    type,
    info.type_source,
    disputedType,
    width,
    height,
    bayer,
    filter,
    master,
    type === "FLAT" || exposure,
  ];
}

export async function surveyPixels(frames: Description[]): Promise<Run[]> {
  const budget = { looks: MOST_LOOKS, decodes: MOST_DECODES };
  async function look({ info, layout, fullScale }: Description): Promise<Look | null> {
    if (!layout && (!DECODED_ANYWHERE.test(info.path) || budget.decodes-- <= 0)) return null;
    if (budget.looks-- <= 0) return null;
    try {
      return await lookAt(layout ?? (await openPixels(info.path)), fullScale);
    } catch {
      // The run names a file whose pixels are damaged.
      return null;
    }
  }

  /** Where the ends of a set differ, as when flats follow lights under one name, bisection finds the change. */
  async function split(set: Description[], first: Look | null, last: Look | null, force: boolean): Promise<Run[]> {
    const isSame = !first || !last || looksAlike(first, last);
    if (isSame && !(force && set.length > 2)) return [{ frames: set, look: first ?? last }];
    if (set.length === 2) return [first, last].map((seen, index) => ({ frames: [set[index]], look: seen }));
    const middle = set.length >> 1;
    const seen = await look(set[middle]);
    const before = await split(set.slice(0, middle + 1), first, seen, false);
    const [shared, ...after] = await split(set.slice(middle), seen, last, false);
    const rest = shared.frames.slice(1);
    return [...before, ...(rest.length > 0 ? [{ ...shared, frames: rest }] : []), ...after];
  }

  const rank = ([{ info }]: Description[]): number => (info.type === "LIGHT" ? 0 : info.type === "FLAT" ? 1 : 2);
  const sets = groupBy(frames, likenessOf).sort((a, b) => rank(a) - rank(b) || b.length - a.length);
  const runs: Run[] = [];
  for (const set of sets) {
    const [{ info, layout }] = set;
    const first = await look(set[0]);
    const last = first && layout && set.length > 1 ? await look(set[set.length - 1]) : null;
    runs.push(...(await split(set, first, last, last !== null && info.type_source === "default")));
  }
  return runs;
}
