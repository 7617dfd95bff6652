// The stretch that is set by the subject, and the record of it that later steps follow.
import type { Card, Image } from "../../formats/image";
import { measurePictureColour, measureSubjectColour, type PictureColour } from "../../imaging/colour";
import { luminanceOf } from "../../imaging/luminance";
import { rounded } from "../../imaging/statistics";
import { findSubject } from "../../imaging/subject/find";
import { FIELD_KINDS, type FieldKind } from "../../imaging/subject/kind";
import { chooseSubjectCurve, levelOn, type SubjectCurve, stretchSubject } from "../../imaging/subject/stretch";
import { measureGrain } from "../../learned/grain";
import { noiseRemovedBy } from "../filters/cards";
import type { ImageContext, PlanContext } from "../filters/contract";
import { knowSubject } from "./know";

type Asked = {
  background: number;
  subject: number | "auto";
  faint: number | "auto";
  keep_color: number;
};

/** Dark, and yet clear of black on any screen. */
export const SUBJECT_SKY = 0.08;

const STAR_SLOPE_KEYWORD = "STRSTARS";
const KEYWORDS = { sky: "STRSKY", slope: "STRSLOPE", height: "STRHIGH" } as const;

/** Where a well-lit part of each kind of subject and its brightest parts land, and the most grain in the result. */
const AIMS: Record<FieldKind, { typical: number; peak: number; grain: number }> = {
  star_field: { typical: 0.25, peak: 0.8, grain: 0.009 },
  cluster: { typical: 0.25, peak: 0.75, grain: 0.01 },
  small_object: { typical: 0.42, peak: 0.84, grain: 0.018 },
  large_object: { typical: 0.315, peak: 0.83, grain: 0.014 },
  full_nebula: { typical: 0.4, peak: 0.81, grain: 0.013 },
};
/** A small object's core may be narrower than what its peak is measured on, so its curve leaves room above that. */
const SMALL_OBJECT_HEIGHT = 0.42;
/** Denoising leaves blots where the grain was, so it buys at most this much more stretch. */
const MOST_CREDIT = 3.5;

export function subjectCurveOf(cards: readonly Card[]): SubjectCurve | undefined {
  const [sky, slope, height] = Object.values(KEYWORDS).map((name) =>
    Number(cards.findLast(({ keyword }) => keyword === name)?.value),
  );
  return slope > 0 && height > 0 && sky >= 0 ? { sky, slope, height } : undefined;
}

/** The slope that the noise would allow a field of stars. */
export function starSlopeOf(cards: readonly Card[]): number | undefined {
  return Number(cards.findLast(({ keyword }) => keyword === STAR_SLOPE_KEYWORD)?.value) || undefined;
}

/** After a stretch for the subject, the sky is the darkest part of a picture. After any other, it is its median. */
export function surveyPicture({ cards, survey }: ImageContext): PictureColour {
  return survey(subjectCurveOf(cards) ? measureSubjectColour : measurePictureColour);
}

function measureNoise(image: Image): number {
  return measureGrain(luminanceOf(image)).sigmas[0];
}

export function planSubjectStretch(given: Asked, context: PlanContext): (tile: Image) => Image {
  const { kind } = knowSubject(context);
  const found = { ...context.inspect(findSubject), ...(kind === "star_field" && { typical: 0, peak: 0 }) };
  const [aims, sky] = [AIMS[kind], given.background];
  const sigma = context.survey(measureNoise);
  const noise = sigma * Math.max(1, noiseRemovedBy(context.cards) / MOST_CREDIT);
  // A brighter sky asks for a brighter picture, so the faint parts rise with it.
  const steepest = (Math.sqrt(sky / SUBJECT_SKY) * aims.grain) / noise;
  const usual = chooseSubjectCurve(found, {
    sky,
    peak: aims.peak,
    typical: Math.min(0.7, aims.typical + 1.5 * (sky - SUBJECT_SKY)),
    steepest,
    ...(kind === "small_object" && { tallest: SMALL_OBJECT_HEIGHT }),
  });
  // With no subject, the two settings move what would be one: parts at 5 and 100 times the noise.
  const light = found.peak > 0 ? found : { typical: 5 * noise, peak: 100 * noise };
  const isLimited = usual.slope > 0.99 * steepest;
  const evidence = { typical_sigma: rounded(found.typical / sigma), peak_sigma: rounded(found.peak / sigma) };
  const limit = isLimited ? " Any more would show the noise." : "";
  const decide = (parameter: "subject" | "faint", level: number, what: string): number =>
    given[parameter] === "auto"
      ? context.decide({
          parameter,
          value: rounded(level, 2),
          reason: `For ${FIELD_KINDS[kind]}, ${what} ${rounded(level, 2)}, over a sky of ${sky}.${limit}`,
          evidence,
        })
      : given[parameter];
  const peak = decide("subject", levelOn(usual, light.peak), "the brightest parts reach");
  const follows = given.subject === "auto" ? 1 : (peak - sky) / (levelOn(usual, light.peak) - sky);
  const typical = decide("faint", sky + follows * (levelOn(usual, light.typical) - sky), "the fainter parts reach");
  const isOwn = given.subject !== "auto" || given.faint !== "auto";
  // What was asked for is not held back by the noise.
  const curve = isOwn ? chooseSubjectCurve(light, { sky, peak, typical, steepest: 20 * steepest }) : usual;
  for (const name of ["sky", "slope", "height"] as const)
    context.setCard?.({ keyword: KEYWORDS[name], value: rounded(curve[name], 6), comment: `The stretch's ${name}` });
  context.setCard?.({
    keyword: STAR_SLOPE_KEYWORD,
    value: rounded(AIMS.star_field.grain / noise, 6),
    comment: "A slope for stars",
  });
  context.measure({ grain: rounded(curve.slope * sigma, 2) });
  return (tile) => stretchSubject(tile, found.skies, curve, given.keep_color);
}
