// Stacks frames that show one field.
import { shiftBy } from "../../formats/geometry/affine";
import { moveWcs } from "../../formats/geometry/wcs";
import type { Card, Rect } from "../../formats/image";
import type { Combination } from "../../frames/combine-task";
import { stackAroundComet } from "../../frames/comet/separate";
import { COVERED_KEYWORD, coveredCard } from "../../frames/covered-area";
import type { LazyFrame } from "../../frames/frame-set";
import { writeHalfStacks } from "../../frames/half-stacks";
import { regrid, wholeAreaOf } from "../../frames/regrid";
import { historyCards, stackCards } from "../../frames/stack-cards";
import { noiseOfMean } from "../../frames/stack-layers";
import { wholeOf } from "../../imaging/rect";
import { sum } from "../../imaging/statistics";
import { fromAffine } from "../../imaging/transform";
import { chooseComet } from "./comet";
import { chooseRejection, combinationOf, integrate } from "./integrate";
import { type Job, STACKING_SHARE, type Stacked } from "./job";
import type { Step } from "./parameters";

export function relativeWeights({ layers }: Combination): number[] {
  const mean = sum(layers.map(({ weight }) => weight)) / layers.length;
  return layers.map(({ weight }) => weight / mean);
}

export function noiseGainOf({ layers, planes }: Combination, reference: LazyFrame): number {
  return (reference.measurements?.noise[planes >> 1] ?? 0) / noiseOfMean(layers, planes >> 1) || 1;
}

/** All of it counts as covered, or the automatic crop would take away what was asked for. */
function widenedCards(cards: Card[], area: Rect): Card[] {
  return moveWcs(cards, shiftBy(area)).map((card) =>
    card.keyword === COVERED_KEYWORD ? coveredCard(wholeOf(area)) : card,
  );
}

export async function stackOneField(step: Step, job: Job): Promise<Stacked> {
  const { parameters: chosen, executor, detailsFolder } = step;
  const { kept, reference } = job;
  const frames = kept.map(({ frame }) => frame);
  const onReference = combinationOf(step, kept, reference, job);
  const { method } = onReference.rejection;
  const comet = await chooseComet(step, job, onReference.layers);
  const header = await stackCards(frames, onReference.layers, reference, job.history, reference);

  const isWhole = chosen.extent === "union" && frames.every(({ transform }) => transform);
  const area = isWhole ? wholeAreaOf(frames, reference) : wholeOf(reference);
  const size = { width: area.width, height: area.height };
  const layers = onReference.layers.map((layer) =>
    isWhole ? regrid(layer, reference, size, fromAffine(shiftBy(area))) : layer,
  );
  const combination = { ...onReference, layers };
  const ofHalf = {
    ...combination.rejection,
    method: method === "mean" ? method : chooseRejection(frames.length >> 1).value,
  };
  const halves = {
    layers,
    planes: combination.planes,
    rejection: ofHalf,
    pedestals: combination.pedestals,
    mapRejections: false,
  };
  const cards = [
    // Drizzling leaves other noise than the halves would have, and a comet would be smeared in them.
    ...(job.scale || comet ? [] : await writeHalfStacks(halves, size, detailsFolder, executor)),
    ...(isWhole ? widenedCards(header, area) : header),
    ...historyCards(comet ? ["Noxara stack: comet and stars stacked apart, and joined"] : []),
  ];
  const destination = { ...size, path: step.outputs.stacked, cards, rowOrder: "TOP-DOWN" as const };
  const tell = (done: number, message: string): void => step.progress(STACKING_SHARE * done, message);
  const motion = comet && { ...comet, head: { x: comet.head.x - area.x, y: comet.head.y - area.y } };
  const report = await (motion
    ? stackAroundComet(combination, motion, destination, detailsFolder, executor, (done) =>
        tell(done, "Stacking on the stars and on the comet"),
      )
    : integrate(step, combination, destination, job, tell));
  return {
    size,
    toReference: isWhole ? shiftBy(area) : undefined,
    report,
    weights: relativeWeights(combination),
    noiseGain: noiseGainOf(combination, reference),
  };
}
