// Curves that brighten faint light, and their application to an image without washing its colours out.
import type { Image } from "../formats/image";
import { blankImage, planesOf } from "./planes";
import { type Curve, type MidtoneCurve, midtoneTransfer } from "./transfer";

export { curveThrough } from "./grading/drawn-curve";
export type { Curve };

const TABLE_SIZE = 4096;

export function arcsinhCurve(strength: number): Curve {
  return (value) => Math.asinh(strength * value) / Math.asinh(strength);
}

/**
 * The generalised hyperbolic stretch (Payne and Cranfield), steepest at `pivot` and symmetric about it.
 * A `focus` of 1 is a hyperbola like the midtone transfer; more keeps the highlights lower.
 */
export function hyperbolicCurve(strength: number, focus: number, pivot: number): Curve {
  const raw = (value: number): number =>
    Math.sign(value - pivot) * (1 - (1 + focus * strength * Math.abs(value - pivot)) ** (-1 / focus));
  const [low, high] = [raw(0), raw(1)];
  return (value) => (raw(value) - low) / (high - low);
}

/** The strength at which a family of curves takes `sky` to `target`, by bisection. */
export function strengthFor(family: (strength: number) => Curve, sky: number, target: number): number {
  let [low, high] = [-6, 25];
  for (let round = 0; round < 50; round++) {
    const middle = (low + high) / 2;
    if (family(Math.exp(middle))(sky) < target) low = middle;
    else high = middle;
  }
  return Math.exp(low);
}

/** Entries are spaced by a midtone transfer, so that they crowd where a stretch is steep. */
function tabulate(curve: Curve, midtone: number): Float64Array {
  return Float64Array.from({ length: TABLE_SIZE + 2 }, (_, i) =>
    curve(midtoneTransfer(1 - midtone, Math.min(1, i / TABLE_SIZE))),
  );
}

function placeIn(midtone: number, value: number): number {
  return value <= 0 ? 0 : value >= 1 ? TABLE_SIZE : TABLE_SIZE * midtoneTransfer(midtone, value);
}

function lookUp(table: Float64Array, place: number): number {
  const index = place | 0;
  return table[index] + (place - index) * (table[index + 1] - table[index]);
}

/**
 * Takes each plane's range to 0..1 and through the curve. With `keepColor` at 1 the curve sets only each pixel's
 * brightness and the ratios of its channels stay, as far as white allows (Lupton and others, 2004).
 */
export function applyTone(image: Image, ranges: MidtoneCurve[], curve: Curve, keepColor: number): Image {
  const midtone = Math.min(0.5, 4 * ranges[0].midtone);
  const tones = tabulate(curve, midtone);
  // What a curve applied to each channel would do to small differences of colour is set by its slope.
  const gains = tabulate((value) => {
    const [level, bright] = [value + 1e-9, curve(value)];
    const slope = (bright - curve(0.95 * value)) / (0.05 * level);
    return slope + keepColor * (1 - bright * bright) * (bright / level - slope);
  }, midtone);
  const result = blankImage(image.width, image.height, image.planes);
  const [r, g, b] = planesOf(image);
  const [red, green, blue] = planesOf(result);
  const [r0, g0, b0] = ranges.map(({ shadow }) => shadow);
  const [r1, g1, b1] = ranges.map(({ shadow, highlight }) => 1 / (highlight - shadow));
  if (image.planes === 1) {
    for (let i = 0; i < r.length; i++) red[i] = lookUp(tones, placeIn(midtone, (r[i] - r0) * r1));
    return result;
  }
  for (let i = 0; i < r.length; i++) {
    const x = (r[i] - r0) * r1;
    const y = (g[i] - g0) * g1;
    const z = (b[i] - b0) * b1;
    const mean = (x + y + z) * (1 / 3);
    const place = placeIn(midtone, mean);
    const bright = lookUp(tones, place);
    let gain = lookUp(gains, place);
    // Colour gives way before any channel passes white or black.
    const above = Math.max(x, y, z) - mean;
    const below = mean - Math.min(x, y, z);
    if (gain * above > 1 - bright) gain = (1 - bright) / above;
    if (gain * below > bright) gain = bright / below;
    red[i] = Math.abs(bright + gain * (x - mean));
    green[i] = Math.abs(bright + gain * (y - mean));
    blue[i] = Math.abs(bright + gain * (z - mean));
  }
  return result;
}
