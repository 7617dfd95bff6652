// The gentle curve that takes a bright disc or surface from linear light to the screen.
import type { Image } from "../formats/image";
import type { DiscLevels } from "./disc-levels";
import { blankImage, planesOf } from "./planes";
import type { Curve, MidtoneCurve } from "./transfer";

/** `black` is a share of the peak, and `peak` is where the brightest part lands. */
export type DiscTone = { black: number; gamma: number; contrast: number; peak: number };

/** A bare power is infinitely steep at black, where it would show the sky's noise. */
const TOE = 0.06;
const SKY_SIGMAS = 2;
/** More would eat the limb and faint moons. */
const MOST_SKY_BLACK = 0.06;
/** A surface's black lies this many times its range below its darkest parts. */
const SURFACE_FOOTROOM = 0.4;
const SCREEN = { midtone: 0.42, headroom: 1.08 };
const TABLE_SIZE = 8192;
const TABLE_END = 2;

/** As a share of the peak, above the sky. */
export function chooseBlack({ kind, peak, darkest, skySigma }: DiscLevels): number {
  if (!(peak > 0)) return 0;
  if (kind === "disc") return Math.min(MOST_SKY_BLACK, (SKY_SIGMAS * skySigma) / peak);
  return Math.min(0.9, Math.max(0, darkest - SURFACE_FOOTROOM * (peak - darkest)) / peak);
}

export function gammaCurve(gamma: number): Curve {
  const [low, high] = [TOE, 1 + TOE].map((value) => value ** (1 / gamma));
  return (value) => ((value + TOE) ** (1 / gamma) - low) / (high - low);
}

/** Has the slope `contrast` at `pivot`, and leaves 0, `pivot` and 1 where they are. */
function contrastCurve(contrast: number, pivot: number): Curve {
  return (value) => {
    if (value >= 1) return value;
    return value < pivot
      ? pivot * (value / pivot) ** contrast
      : 1 - (1 - pivot) * ((1 - value) / (1 - pivot)) ** contrast;
  };
}

/** Where the mean of the lit part lies between black and the peak. */
export function litShareOf({ lights, peak }: DiscLevels, black: number): number {
  const share = lights.reduce((a, b) => a + b) / lights.length / peak;
  return Math.min(0.95, Math.max(0.05, (share - black) / (1 - black) || 0));
}

export function applyDiscTone(image: Image, levels: DiscLevels, { black, gamma, contrast, peak }: DiscTone): Image {
  const lift = gammaCurve(gamma);
  const steepen = contrastCurve(contrast, lift(litShareOf(levels, black)));
  const table = Float32Array.from({ length: TABLE_SIZE + 2 }, (_, i) =>
    Math.min(1, peak * steepen(lift((TABLE_END * i) / TABLE_SIZE))),
  );
  const result = blankImage(image.width, image.height, image.planes);
  const targets = planesOf(result);
  const span = levels.peak > 0 ? levels.peak : 1;
  const scale = TABLE_SIZE / TABLE_END / (span * (1 - black));
  planesOf(image).forEach((source, plane) => {
    const [target, zero] = [targets[plane], levels.skies[plane] + black * span];
    for (let i = 0; i < source.length; i++) {
      const place = Math.min(TABLE_SIZE, Math.max(0, (source[i] - zero) * scale));
      const index = place | 0;
      target[i] = table[index] + (place - index) * (table[index + 1] - table[index]);
    }
  });
  return result;
}

/** For looking at linear data: black at the sky, and white a little above the brightest part. */
export function discScreenCurves({ skies, peak }: DiscLevels): MidtoneCurve[] {
  const span = peak > 0 ? SCREEN.headroom * peak : 1;
  return skies.map((sky) => ({ shadow: sky, midtone: SCREEN.midtone, highlight: sky + span }));
}
