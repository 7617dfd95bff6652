import type { Card, Size } from "../formats/image";
import { readHeader } from "../formats/reader";
import { wellCoveredRect } from "../imaging/coverage";
import { sum } from "../imaging/statistics";
import { coveredCard } from "./covered-area";
import type { LazyFrame } from "./frame-set";
import type { Layer } from "./frame-tile";
import { cardsToKeep } from "./kept-cards";

/** Seconds. */
export function totalExposure(frames: LazyFrame[]): number {
  return Number(sum(frames.map(({ exposure }) => exposure ?? 0)).toFixed(3));
}

export function historyCards(history: string[]): Card[] {
  return history.map((value) => ({ keyword: "HISTORY", value }));
}

/** The header of a stack: the first frame's object and equipment, the totals, and what was done. */
export async function stackCards(frames: LazyFrame[], layers: Layer[], size: Size, history: string[]): Promise<Card[]> {
  const footprints = layers.flatMap(({ source: { layout }, transform }) => (transform ? { ...layout, transform } : []));
  return [
    ...cardsToKeep((await readHeader(frames[0].source)).cards),
    { keyword: "IMAGETYP", value: "Master light" },
    { keyword: "STACKCNT", value: frames.length, comment: "Frames combined" },
    { keyword: "LIVETIME", value: totalExposure(frames), comment: "[s] Total exposure" },
    coveredCard(wellCoveredRect(footprints, size)),
    ...historyCards(history),
  ];
}
