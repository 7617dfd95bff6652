// An arcsinh stretch that is set by the subject as well as by the sky.
import type { Image } from "../../formats/image";
import { blankImage, planesOf } from "../planes";
import { strengthFor } from "../tone";
import { brightnessOf } from "./find";

/** Light `x` above the sky becomes `sky + height × asinh(slope × x / height)`, eased towards black and white. */
export type SubjectCurve = { sky: number; slope: number; height: number };

/** Where the sky, a well-lit part of the subject and its brightest parts should land, from 0 to 1, and the curve's most slope and height. */
export type Aims = { sky: number; typical: number; peak: number; steepest: number; tallest?: number };

/** Above this, the curve bends over so as never to reach white. */
const SHOULDER = 0.72;
/** With no subject, a star e times as bright is this much brighter. */
const STAR_FIELD_HEIGHT = 0.17;
/** The least that the curve bends by the subject's peak, as the argument of the arcsinh there. */
const LEAST_BEND = 0.7;
/** A dim subject is a worse fault than some grain, so it may have this much more. */
const DIM_SUBJECT_SLACK = 1.6;
const MOST_EXCESS = 1.25;
const TABLE_SIZE = 4096;
const TABLE_KNEE = 64;

const ASINH = Float32Array.from({ length: TABLE_SIZE + 1 }, (_, i) =>
  Math.asinh((TABLE_KNEE * i) / (TABLE_SIZE + 0.01 - i)),
);

/** To about 1e-5, where it matters, and several times as quick as the library's. */
export function quickAsinh(value: number): number {
  const size = Math.abs(value);
  const place = Math.min(TABLE_SIZE - 1e-3, ((TABLE_SIZE + 0.01) * size) / (size + TABLE_KNEE));
  const index = place | 0;
  const result = ASINH[index] + (place - index) * (ASINH[index + 1] - ASINH[index]);
  return value < 0 ? -result : result;
}

export function easeWhite(level: number): number {
  return level <= SHOULDER ? level : 1 - (1 - SHOULDER) ** 2 / (level + 1 - 2 * SHOULDER);
}

function beforeEasing(level: number): number {
  return level <= SHOULDER ? level : (1 - SHOULDER) ** 2 / (1 - level) + 2 * SHOULDER - 1;
}

function ease(level: number, sky: number): number {
  return level < sky ? (sky * sky) / (2 * sky - level + (sky - level) ** 2 / sky) : easeWhite(level);
}

export function levelOn({ sky, slope, height }: SubjectCurve, light: number): number {
  return ease(sky + height * Math.asinh((slope * light) / height), sky);
}

/** The noise limits the slope. The faint parts give way to that first, and then the peak. */
export function chooseSubjectCurve({ typical, peak }: { typical: number; peak: number }, aims: Aims): SubjectCurve {
  const { sky, steepest } = aims;
  if (!(peak > 0)) return { sky, slope: steepest, height: STAR_FIELD_HEIGHT };
  const rise = Math.max(0.05, beforeEasing(aims.peak) - sky);
  const curveOf = (bend: number): SubjectCurve => {
    const height = rise / Math.asinh(bend);
    return { sky, height, slope: (height * bend) / peak };
  };
  const wanted = strengthFor((bend) => (light) => levelOn(curveOf(bend), light), typical, aims.typical);
  const allowed = strengthFor((bend) => () => curveOf(bend).slope, 0, steepest);
  const curve = curveOf(Math.max(LEAST_BEND, Math.min(wanted, allowed)));
  // A subject that is evenly bright would glare if all of it lay near the peak's level.
  const glare = (levelOn(curve, typical) - sky) / (MOST_EXCESS * Math.max(0.02, aims.typical - sky));
  const dimming = Math.min(1, 1 / glare, (DIM_SUBJECT_SLACK * steepest) / curve.slope);
  return {
    sky,
    slope: dimming * curve.slope,
    height: Math.min(
      aims.tallest ?? Number.POSITIVE_INFINITY,
      Math.max(dimming * curve.height, Math.min(curve.height, STAR_FIELD_HEIGHT)),
    ),
  };
}

/** With `keepColor` at 1, a pixel's channels keep their ratios above the sky (Lupton and others, 2004). */
export function stretchSubject(image: Image, skies: number[], curve: SubjectCurve, keepColor: number): Image {
  const { sky, height } = curve;
  const scale = curve.slope / height;
  const result = blankImage(image.width, image.height, image.planes);
  const [r, g, b] = planesOf(image);
  const [red, green, blue] = planesOf(result);
  const [r0, g0, b0] = skies;
  if (image.planes === 1) {
    for (let i = 0; i < r.length; i++) red[i] = ease(sky + height * quickAsinh(scale * (r[i] - r0)), sky);
    return result;
  }
  const apart = (1 - keepColor) * height;
  for (let i = 0; i < r.length; i++) {
    const x = scale * (r[i] - r0);
    const y = scale * (g[i] - g0);
    const z = scale * (b[i] - b0);
    const brightness = Math.max(1e-6, brightnessOf(x, y, z));
    const gain = (keepColor * height * quickAsinh(brightness)) / brightness;
    red[i] = ease(sky + gain * x + apart * quickAsinh(x), sky);
    green[i] = ease(sky + gain * y + apart * quickAsinh(y), sky);
    blue[i] = ease(sky + gain * z + apart * quickAsinh(z), sky);
  }
  return result;
}
