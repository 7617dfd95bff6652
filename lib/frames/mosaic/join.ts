// Makes one image of stacked panels, without ever holding a whole one.
import { type Executor, runEach } from "../../compute/task";
import { createFits } from "../../formats/fits-writer";
import type { Card, Image, Size } from "../../formats/image";
import { matchLevels, type Overlap, stepsAcross } from "../../imaging/mosaic/levels";
import { areaOf, intersect, tilesOf, wholeOf } from "../../imaging/rect";
import { median } from "../../imaging/statistics";
import { blendTask, type MatchedPanel } from "./blend";
import { overlapTask, type PanelFile } from "./overlaps";

/** `skies` are for each plane, `noise` is of the middle one, and `weights` is as `weightMapOf` gives it. */
export type StackedPanel = PanelFile & { weights: Image; skies: number[]; noise: number; exposure: number };

/** The steps are the typical difference of two panels' skies where they overlap, in units of a pixel's noise. */
export type Match = { panels: MatchedPanel[]; overlaps: number; stars: number; stepBefore: number; stepAfter: number };

const CELLS_ON_SHORT_SIDE = 40;
const CELL_PX = { least: 12, most: 40 };
const REGION = { width: 2048, height: 256 };

/** For each plane, every overlap, in an order that does not depend on the threads. */
async function measureOverlaps(panels: StackedPanel[], executor: Executor): Promise<Overlap[][]> {
  const { box, layout } = panels[0];
  const fitting = Math.round(Math.min(box.width, box.height) / CELLS_ON_SHORT_SIDE);
  const cellPx = Math.max(CELL_PX.least, Math.min(CELL_PX.most, fitting));
  const files = panels.map(({ layout, box }) => ({ layout, box }));
  const inputs = files.flatMap((first, index) =>
    files.slice(index + 1).flatMap((second) => (intersect(first.box, second.box) ? { first, second, cellPx } : [])),
  );
  const overlaps = Array.from({ length: layout.planes }, (): Overlap[] => []);
  await runEach(executor, overlapTask, inputs, (planes, input) => {
    const pair = { first: files.indexOf(input.first), second: files.indexOf(input.second) };
    for (const [plane, measured] of planes.entries()) overlaps[plane][inputs.indexOf(input)] = { ...pair, ...measured };
  });
  return overlaps.map((all) => all.filter(({ cells }) => cells.length > 0));
}

/** Brings every panel to the first one's brightness and sky, and weights it by its noise from then on. */
export async function matchPanels(panels: StackedPanel[], executor: Executor): Promise<Match> {
  const overlaps = await measureOverlaps(panels, executor);
  const boxes = panels.map(({ box }) => box);
  const byExposure = panels.map(({ exposure }) => (exposure && panels[0].exposure / exposure) || 1);
  const skiesIn = (plane: number): number[] => panels.map(({ skies }) => skies[plane] ?? 0);
  const byPlane = overlaps.map((all, plane) => matchLevels(boxes, skiesIn(plane), byExposure, all));
  const middle = overlaps.length >> 1;
  const noise = panels.map((panel, index) => panel.noise * byPlane[middle][index].gain);
  const inNoise = (steps: number[]): number => median(steps.map(Math.abs)) / median(noise) || 0;
  return {
    panels: panels.map(({ layout, box, weights }, index) => ({
      layout,
      box,
      weights: { ...weights, data: weights.data.map((share) => share * (Math.min(...noise) / noise[index]) ** 2) },
      corrections: byPlane.map((corrections) => corrections[index]),
    })),
    overlaps: overlaps[middle].length,
    stars: overlaps[middle].flatMap(({ stars }) => stars).length,
    stepBefore: inNoise(overlaps[middle].flatMap(({ cells }) => cells.map(({ first, second }) => first - second))),
    stepAfter: inNoise(overlaps[middle].flatMap((overlap) => stepsAcross(overlap, boxes, byPlane[middle]))),
  };
}

export async function blendToFile(
  panels: MatchedPanel[],
  { path, cards, ...size }: Size & { path: string; cards: Card[] },
  executor: Executor,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const { planes } = panels[0].layout;
  const inputs = tilesOf(wholeOf(size), REGION)
    .flatMap((region) => intersect(region, wholeOf(size)) ?? [])
    .map((region) => ({ region, planes, panels: panels.filter(({ box }) => intersect(box, region)) }));
  const file = createFits(path, { ...size, planes }, cards);
  let done = 0;
  try {
    await runEach(executor, blendTask, inputs, ({ pixels }, { region }) => {
      for (let plane = 0; plane < planes; plane++)
        file.writeRegion(plane, region, pixels.subarray(plane * areaOf(region)));
      onProgress(++done / inputs.length);
    });
  } finally {
    file.close();
  }
}
