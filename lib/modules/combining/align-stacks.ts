// Lays the stacks of several filters on one grid.
import { NoxaraError } from "../../errors";
import type { Card, Image, Rect } from "../../formats/image";
import { coveredRectOf } from "../../frames/covered-area";
import { type Footprint, wellCoveredRect } from "../../imaging/coverage";
import type { SubjectKind } from "../../imaging/disc";
import { warpImage } from "../../imaging/geometry";
import { findStars } from "../../imaging/image-stars";
import { measureSkies } from "../../imaging/luminance";
import { wholeOf } from "../../imaging/rect";
import { createMatcher } from "../../imaging/star-matching";
import { rounded } from "../../imaging/statistics";
import { IDENTITY, type Transform } from "../../imaging/transform";
import type { Decider } from "../../recorder";
import { fitByDetail, type NamedImage } from "../combine-discs";

export type Stack = { image: Image; cards: Card[] };

function footprintOf({ image, cards }: Stack, { x, y }: Transform): Footprint {
  const covered = coveredRectOf(cards, image) ?? wholeOf(image);
  return { ...covered, transform: { x: x.with(0, x[0] - covered.x), y: y.with(0, y[0] - covered.y) } };
}

type Fitter = (stack: NamedImage) => Transform;

function starFitter([referenceName, reference]: NamedImage, step: Decider): Fitter {
  const fieldOf = (image: Image): Parameters<typeof createMatcher>[0] => ({ ...image, stars: findStars(image, 400) });
  const match = createMatcher(fieldOf(reference), "auto");
  return ([name, image]) => {
    const fit = match(fieldOf(image));
    if (fit === null)
      throw new NoxaraError(
        "failed",
        `The stars of the ${name} stack do not match those of the ${referenceName} stack. Connect stacks of one target.`,
      );
    const evidence = { matched_stars: fit.pairs.length, error_px: rounded(fit.errorPx) };
    step.decide({
      parameter: `${name}_alignment`,
      value: fit.model,
      reason: `${fit.pairs.length} stars lay the ${name} stack over the ${referenceName} one, typically ${evidence.error_px} px apart.`,
      evidence,
    });
    return fit.transform;
  };
}

/** Lays every stack over the first, and gives the area that all cover well. */
export function alignStacks(
  stacks: [string, Stack][],
  subject: SubjectKind | undefined,
  step: Decider,
): { images: Map<string, Image>; transforms: Map<string, Transform>; covered: Rect } {
  const [referenceName, reference] = stacks[0];
  const first: NamedImage = [referenceName, reference.image];
  const locate: Fitter = subject ? (stack) => fitByDetail(first, stack, subject, step) : starFitter(first, step);
  const images = new Map<string, Image>();
  const transforms = new Map<string, Transform>();
  const footprints = stacks.map(([name, stack]) => {
    // The two lines of a dual-band stack share their header and their pixels' places.
    const transform = stack.cards === reference.cards ? undefined : locate([name, stack.image]);
    // A disc has no stars to ring around, and its fine detail must not be clamped.
    const slack = (): number => (subject ? Number.POSITIVE_INFINITY : measureSkies(stack.image)[0].sigma);
    images.set(name, transform ? warpImage(stack.image, transform, reference.image, slack()) : stack.image);
    transforms.set(name, transform ?? IDENTITY);
    return footprintOf(stack, transform ?? IDENTITY);
  });
  return { images, transforms, covered: wellCoveredRect(footprints, reference.image, 1) };
}
