// Stacks each panel straight onto the mosaic's grid, and joins them.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { chain, fromCoarser, shiftBy } from "../../formats/geometry/affine";
import { moveCards } from "../../formats/geometry/move-cards";
import { withoutWcs, withWcs } from "../../formats/geometry/wcs";
import type { Card, Rect, Size } from "../../formats/image";
import { openPixels } from "../../formats/reader";
import type { CombineReport } from "../../frames/combine";
import { type Combination, MAP_BLOCK_PX, mapSizeOf } from "../../frames/combine-task";
import { COVERED_KEYWORD, coveredCard } from "../../frames/covered-area";
import type { LazyFrame, Mosaic } from "../../frames/frame-set";
import { weightMapOf } from "../../frames/mosaic/blend";
import { coveredByPanels } from "../../frames/mosaic/covered";
import { blendToFile, type Match, matchPanels, type StackedPanel } from "../../frames/mosaic/join";
import { regrid } from "../../frames/regrid";
import { stackCards } from "../../frames/stack-cards";
import { noiseOfMean } from "../../frames/stack-layers";
import { areaOf, wholeOf } from "../../imaging/rect";
import { median, rounded } from "../../imaging/statistics";
import { affineOver } from "../../imaging/transform";
import { combinationOf, integrate } from "./integrate";
import { type Job, STACKING_SHARE, type Stacked } from "./job";
import { noiseGainOf, relativeWeights } from "./one-field";
import type { Step } from "./parameters";

type Panel = Combination &
  Pick<Mosaic["panels"][number], "box" | "transform"> & { frames: LazyFrame[]; first: LazyFrame };

const PANELS_SHARE = 0.85;

/** Without the panels whose frames were all left out. */
function panelsOf(step: Step, job: Job, mosaic: Mosaic): Panel[] {
  return mosaic.panels.flatMap(({ reference, box, transform }, index) => {
    const own = job.kept.filter(({ frame }) => frame.panel === index);
    if (own.length === 0) return [];
    const first = job.input.frames.find(({ source }) => source === reference) ?? own[0].frame;
    const combination = combinationOf(step, own, first, job);
    const layers = combination.layers.map((layer) => regrid(layer, first, box, transform));
    return { ...combination, layers, box, transform, first, frames: own.map(({ frame }) => frame) };
  });
}

function addRejections(whole: CombineReport, { map, rejected }: CombineReport, box: Rect): void {
  for (let y = 0; y < map.height; y++) {
    const first = (box.y / MAP_BLOCK_PX + y) * whole.map.width + box.x / MAP_BLOCK_PX;
    for (let x = 0; x < map.width; x++) whole.rejected[first + x] += rejected[y * map.width + x];
  }
}

function explainMatch(step: Step, { panels, overlaps, stars, stepBefore, stepAfter }: Match): void {
  const gains = panels.map(({ corrections }) => rounded(corrections[corrections.length >> 1].gain));
  const [before, after] = [stepBefore, stepAfter].map((value) => rounded(value, 2));
  step.decide({
    parameter: "panel_gains",
    value: gains,
    reason:
      overlaps === 0
        ? "The panels do not overlap, so they are matched by their exposure and their sky's level alone."
        : `The panels' brightness was matched on ${stars} shared stars, and their skies over all overlaps at once. Where they meet, the skies typically differed by ${before} times a pixel's noise, and now by ${after}.`,
    evidence: { overlaps, shared_stars: stars, sky_step_before_sigma: before, sky_step_after_sigma: after },
  });
  step.measure({ panels: panels.length, seam_sigma: after });
}

async function mosaicCards(job: Job, mosaic: Mosaic, panels: Panel[]): Promise<Card[]> {
  const [{ first, layers, box }] = panels;
  const frames = job.kept.map(({ frame }) => frame);
  const cards = (await stackCards(frames, layers, box, job.history, first)).map((card) =>
    card.keyword === COVERED_KEYWORD ? coveredCard(coveredByPanels(panels, mosaic)) : card,
  );
  return mosaic.wcs ? withWcs(cards, mosaic.wcs) : withoutWcs(cards);
}

export async function stackMosaic(step: Step, job: Job, mosaic: Mosaic): Promise<Stacked> {
  const { comet, comet_marks } = step.parameters;
  if (comet === "always" || comet_marks) step.warn("A mosaic is stacked on its stars alone, so no comet is followed.");
  const panels = panelsOf(step, job, mosaic);
  const zoom = job.scale || 1;
  const enlarged = ({ width, height }: Size): Size => ({ width: zoom * width, height: zoom * height });
  const map = mapSizeOf(mosaic);
  const report = { map, rejected: new Uint16Array(areaOf(map)), rejectedShare: 0 };
  const stacked: StackedPanel[] = [];
  for (const [index, { box, transform, first, frames, ...combination }] of panels.entries()) {
    const path = join(step.detailsFolder, `panel_${index + 1}.fits`);
    const destination = { path, width: box.width, height: box.height, cards: [], rowOrder: "TOP-DOWN" as const };
    const own = await integrate(step, combination, destination, job, (done) =>
      step.progress((PANELS_SHARE * (index + done)) / panels.length, `Stacking panel ${index + 1} of ${panels.length}`),
    );
    addRejections(report, own, box);
    report.rejectedShare += (own.rejectedShare * frames.length) / job.kept.length;
    stacked.push({
      layout: await openPixels(path),
      box: { x: zoom * box.x, y: zoom * box.y, ...enlarged(box) },
      weights: weightMapOf(combination.layers, box),
      skies: combination.pedestals,
      noise: noiseOfMean(combination.layers, combination.planes >> 1),
      exposure: first.exposure ?? 0,
    });
  }

  step.progress(PANELS_SHARE, "Matching the panels");
  const match = await matchPanels(stacked, step.executor);
  explainMatch(step, match);
  const plain = await mosaicCards(job, mosaic, panels);
  const size = enlarged(mosaic);
  const cards = zoom > 1 ? moveCards(plain, { size, toInput: fromCoarser(1 / zoom) }) : plain;
  await blendToFile(match.panels, { ...size, path: step.outputs.stacked, cards }, step.executor, (done) =>
    step.progress(PANELS_SHARE + (STACKING_SHARE - PANELS_SHARE) * done, "Joining the panels"),
  );
  await Promise.all(stacked.map(({ layout }) => rm(layout.path)));

  const weights = new Map(
    panels.flatMap((panel) => relativeWeights(panel).map((weight, at) => [panel.frames[at], weight])),
  );
  const [{ box, transform }] = mosaic.panels;
  return {
    size: mosaic,
    toReference: chain(shiftBy({ x: -box.x, y: -box.y }), affineOver(transform, wholeOf(box))),
    report,
    weights: job.kept.map(({ frame }) => weights.get(frame) ?? 0),
    noiseGain: median(panels.map((panel) => noiseGainOf(panel, panel.first))),
  };
}
