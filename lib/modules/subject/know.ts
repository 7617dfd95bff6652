// What the picture holds. The first step that asks measures it and records it, and the header tells the later ones.
import type { Card, Image } from "../../formats/image";
import { findStars, pointLike, searchBands, typicalFwhmPx } from "../../imaging/image-stars";
import { findPeaks } from "../../imaging/star-detection";
import { rounded } from "../../imaging/statistics";
import { type FoundSubject, findSubject } from "../../imaging/subject/find";
import { FIELD_KINDS, type FieldKind, kindOf } from "../../imaging/subject/kind";
import type { Point } from "../../imaging/transform";
import type { PlanContext } from "../filters/contract";

export type KnownSubject = {
  kind: FieldKind;
  /** How far its brightest parts stand above the sky, in the stack's noise. */
  depthSigma: number;
  /** How much of the picture the stars cover. */
  starsPercent: number;
  /** How far its well-lit parts stand above the sky, on the scale from black to white. */
  level: number;
};

const KEYWORDS = { kind: "FIELDKND", depthSigma: "FIELDSNR", starsPercent: "FIELDCRW", level: "FIELDLVL" };

export function subjectIn(cards: readonly Card[]): KnownSubject | undefined {
  const read = (keyword: string): Card["value"] | undefined =>
    cards.findLast((card) => card.keyword === keyword)?.value;
  const kind = String(read(KEYWORDS.kind));
  if (!Object.hasOwn(FIELD_KINDS, kind)) return undefined;
  const [depthSigma, starsPercent, level] = [KEYWORDS.depthSigma, KEYWORDS.starsPercent, KEYWORDS.level].map(
    (each) => Number(read(each)) || 0,
  );
  return { kind: kind as FieldKind, depthSigma, starsPercent, level };
}

function placeStars(image: Image): Point[] {
  return searchBands(image, (raster, [top, end]) =>
    findPeaks(raster, { binning: 2, thresholdSigma: 6 }).filter(({ y }) => y >= top && y < end),
  );
}

/** `measure` is for a step whose input still has its glow. */
export function knowSubject(
  context: PlanContext,
  measure: () => FoundSubject = () => context.inspect(findSubject),
): KnownSubject {
  const known = subjectIn(context.cards);
  if (known) return known;
  const { image } = context.inputs[0];
  const [found, stars] = [measure(), context.inspect(placeStars)];
  const measured = context.inspect(findStars);
  const starArea = Math.PI * typicalFwhmPx(pointLike(measured)) ** 2 || 0;
  const kind = kindOf(found, stars, measured, image);
  const peak = kind === "star_field" ? 0 : found.peak;
  const subject = {
    kind,
    depthSigma: rounded((context.scale * peak) / found.noise, 2),
    starsPercent: rounded(Math.min(100, (100 * stars.length * starArea) / (image.width * image.height)), 2),
    level: peak > 0 ? rounded(found.typical, 2) : 0,
  };
  const skyPercent = Math.round(100 * (1 - found.share));
  const depth = peak > 0 ? `, whose brightest parts stand ${subject.depthSigma}σ above the sky` : "";
  context.decide({
    parameter: "subject_kind",
    value: subject.kind,
    reason: `The picture holds ${FIELD_KINDS[subject.kind]}${depth}. ${skyPercent}% of it is empty sky, and ${stars.length} stars cover ${subject.starsPercent}%.`,
    evidence: {
      sky_percent: skyPercent,
      sky_level: found.skies.map((level) => rounded(level, 4)),
      typical_sigma: rounded((context.scale * found.typical) / found.noise, 2),
      peak_sigma: subject.depthSigma,
      stars: stars.length,
      stars_percent: subject.starsPercent,
    },
  });
  context.setCard?.({ keyword: KEYWORDS.kind, value: subject.kind, comment: "What the picture holds" });
  context.setCard?.({ keyword: KEYWORDS.depthSigma, value: subject.depthSigma, comment: "Its peak over the noise" });
  context.setCard?.({ keyword: KEYWORDS.starsPercent, value: subject.starsPercent, comment: "[%] Covered by stars" });
  context.setCard?.({ keyword: KEYWORDS.level, value: subject.level, comment: "Its usual light above the sky" });
  return subject;
}
