// What each choice of the Mask step selects. Brightness and hue are those of the picture as the viewer shows it.
import type { Image } from "../../formats/image";
import { discSurvey } from "../../imaging/disc-levels";
import { discScreenCurves } from "../../imaging/disc-tone";
import { measureChromaNoise } from "../../imaging/grading/hue";
import { luminanceOf } from "../../imaging/luminance";
import { selectBrightness, selectHue } from "../../imaging/masks/select";
import { findStarDiscs, paintDiscs } from "../../imaging/masks/star-discs";
import { selectDisc, selectSky, selectSubject } from "../../imaging/masks/subject-and-sky";
import { applyCurves, measureLevels, screenCurvesAt } from "../../imaging/midtone";
import { cutPatches } from "../../imaging/sketching/patches";
import { quantile, rounded } from "../../imaging/statistics";
import { subjectKindOf } from "../../imaging/subject-card";
import type { PlanContext } from "../filters/contract";

export type Wanted = { level: number | "auto"; hue: number; hue_reach: number };
export type Selection = (image: Image, wanted: Wanted, context: PlanContext) => Image;

/** Of the way from the sky to the brightest hundredth, where an automatic mask is at half. */
const AUTOMATIC_SHARES = { highlights: 0.5, shadows: 0.2 };
const LEAST_RAMP = 0.02;

/** Linear data gets the screen stretch. */
function shown(image: Image, { linear, cards, survey }: PlanContext): Image {
  if (!linear) return image;
  const kind = subjectKindOf(cards);
  const curves = kind ? discScreenCurves(survey(discSurvey(kind))) : screenCurvesAt(survey(measureLevels));
  return applyCurves(image, curves);
}

function shownSample(context: PlanContext): Image {
  return shown(context.survey(cutPatches), context);
}

function byBrightness(part: keyof typeof AUTOMATIC_SHARES): Selection {
  return (image, wanted, context) => {
    const { data } = luminanceOf(shownSample(context));
    const [dark, bright] = [0.2, 0.99].map((share) => rounded(quantile(data, share) || 0));
    const share = AUTOMATIC_SHARES[part];
    const level =
      wanted.level === "auto"
        ? context.decide({
            parameter: "level",
            value: rounded(dark + Math.max(2 * LEAST_RAMP, share * (bright - dark)), 2),
            reason: `The ${part} meet the rest ${100 * share}% of the way from the sky, at ${dark}, to the brightest hundredth, at ${bright}.`,
            evidence: { sky_level: dark, bright_level: bright },
          })
        : wanted.level;
    // The ramp ends short of the sky and of white, so that each is wholly in or out.
    const half = Math.max(LEAST_RAMP, 0.7 * Math.min(Math.abs(level - dark), 1 - level));
    const rise = part === "highlights" ? half : -half;
    return selectBrightness(shown(image, context), level - rise, level + rise, context.scale);
  };
}

export const highlights = byBrightness("highlights");
export const shadows = byBrightness("shadows");

export const hue: Selection = (image, wanted, context) => {
  if (image.planes !== 3) {
    context.warn("The image is mono, so it has no hue to select.");
    return { ...image, data: new Float32Array(image.data.length) };
  }
  const noise = measureChromaNoise(shownSample(context));
  const range = { hueDegrees: wanted.hue, reachDegrees: wanted.hue_reach, noise };
  return selectHue(shown(image, context), range, context.scale);
};

export const stars: Selection = (image, _wanted, context) => {
  const discs = findStarDiscs(luminanceOf(shown(image, context)));
  context.measure({ stars: discs.length });
  return paintDiscs(discs, image);
};

export const subject: Selection = (image, _wanted, context) => {
  const picture = shown(image, context);
  return subjectKindOf(context.cards) ? selectDisc(picture, context.scale) : selectSubject(picture);
};

export const sky: Selection = (image, wanted, context) =>
  selectSky(shown(image, context), subject(image, wanted, context), context.scale);
