import { chain, shiftBy } from "../formats/geometry/affine";
import { skyChangeCards } from "../formats/geometry/sky-change";
import { moveWcs, wcsCardsOf } from "../formats/geometry/wcs";
import type { Card, Size } from "../formats/image";
import { readHeader } from "../formats/reader";
import { wellCoveredRect } from "../imaging/coverage";
import { evaluate } from "../imaging/polynomial";
import { wholeOf } from "../imaging/rect";
import { measureLevel, sum } from "../imaging/statistics";
import { affineOver, IDENTITY } from "../imaging/transform";
import { intoStoredRows } from "./align-task";
import { coveredCard } from "./covered-area";
import type { LazyFrame } from "./frame-set";
import type { Layer } from "./frame-tile";
import { cardsToKeep } from "./kept-cards";

const MOST_HEADERS_SEARCHED = 16;

/** Seconds. */
export function totalExposure(frames: LazyFrame[]): number {
  return Number(sum(frames.map(({ exposure }) => exposure ?? 0)).toFixed(3));
}

export function historyCards(history: string[]): Card[] {
  return history.map((value) => ({ keyword: "HISTORY", value }));
}

/** The frame's own WCS, on the grid of the stack. Empty if it has none. */
async function solutionOf(frame: LazyFrame, size: Size): Promise<Card[]> {
  const header = await readHeader(frame.source).catch(() => undefined);
  const transform = frame.transform ?? intoStoredRows(IDENTITY, frame.row_order, frame.height);
  const toInput = chain(affineOver(transform, wholeOf(size)), shiftBy(frame.trim ?? { x: 0, y: 0 }));
  return moveWcs(wcsCardsOf(header?.cards ?? []), toInput);
}

/** The reference's WCS. Some programs solve only some frames, so failing that, an aligned frame's is carried over. */
export async function stackSolution(reference: LazyFrame, frames: LazyFrame[], size: Size): Promise<Card[]> {
  // A WCS cannot follow the polynomial of a distorted frame.
  const aligned = frames.filter(
    ({ alignment, panel }) => alignment && alignment.model !== "distortion" && panel === reference.panel,
  );
  const every = Math.ceil(aligned.length / MOST_HEADERS_SEARCHED);
  for (const frame of [reference, ...aligned.filter((_, index) => index % every === 0)]) {
    const cards = await solutionOf(frame, size);
    if (cards.length > 0) return cards;
  }
  return [];
}

/** Glow changes through the night and the sky does not, so this tells how steep the glow may be. */
function skyChange(frames: LazyFrame[], { width, height }: Size): Card[] {
  const slopes = frames.flatMap(({ alignment, measurements }) => {
    const middle = (measurements?.background.length ?? 0) >> 1;
    const [surface, sky] = [alignment?.sky_difference?.[middle], measurements?.background[middle]];
    if (!surface || !sky || sky < 0) return [];
    const across = evaluate(surface, width, height / 2) - evaluate(surface, 0, height / 2);
    const down = evaluate(surface, width / 2, height) - evaluate(surface, width / 2, 0);
    return { x: across / width / sky, y: down / height / sky };
  });
  const spreadOf = (axis: "x" | "y"): number => measureLevel(slopes.map((slope) => slope[axis])).sigma;
  return slopes.length > 2 ? skyChangeCards({ x: spreadOf("x"), y: spreadOf("y") }) : [];
}

/** The header of a stack: the reference frame's object, equipment and WCS, the totals, and what was done. */
export async function stackCards(
  frames: LazyFrame[],
  layers: Layer[],
  size: Size,
  history: string[],
  reference: LazyFrame = frames[0],
): Promise<Card[]> {
  const footprints = layers.flatMap(({ source: { layout }, transform }) => (transform ? { ...layout, transform } : []));
  // A reference whose file has gone still gives the stack its grid.
  const header = await readHeader(reference.source).catch(() => readHeader(frames[0].source));
  return [
    ...cardsToKeep(header.cards),
    ...(await stackSolution(reference, frames, size)),
    { keyword: "IMAGETYP", value: "Master light" },
    { keyword: "STACKCNT", value: frames.length, comment: "Frames combined" },
    { keyword: "LIVETIME", value: totalExposure(frames), comment: "[s] Total exposure" },
    coveredCard(wellCoveredRect(footprints, size)),
    ...skyChange(frames, size),
    ...historyCards(history),
  ];
}
