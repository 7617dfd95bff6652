// How much of a model's change is used.
import type { Image } from "../formats/image";
import { planesOf } from "../imaging/planes";

/** Moves `after` back towards `before`, in place: its brightness and its colour each keep their share of the change. */
export function blendChange(before: Image, after: Image, brightness: number, colour: number): Image {
  if (before.planes === 1) {
    const [from, to] = [before.data, after.data];
    for (let i = 0; i < to.length; i++) to[i] = from[i] + brightness * (to[i] - from[i]);
    return after;
  }
  const [r, g, b, toR, toG, toB] = [...planesOf(before), ...planesOf(after)];
  for (let i = 0; i < r.length; i++) {
    const grey = ((brightness - colour) * (toR[i] - r[i] + toG[i] - g[i] + toB[i] - b[i])) / 3;
    toR[i] = r[i] + colour * (toR[i] - r[i]) + grey;
    toG[i] = g[i] + colour * (toG[i] - g[i]) + grey;
    toB[i] = b[i] + colour * (toB[i] - b[i]) + grey;
  }
  return after;
}

/** The same for a change that `mark`, in quarter logits, divides between the stars and the rest. */
export function blendByStars(
  before: Image,
  after: Image,
  mark: Float32Array | undefined,
  stars: number,
  rest: number,
): Image {
  if (stars === rest || !mark) return blendChange(before, after, rest, rest);
  const amounts = mark.map((logit) => rest + (stars - rest) / (1 + Math.exp(-4 * logit)));
  for (const [plane, to] of planesOf(after).entries()) {
    const from = planesOf(before)[plane];
    for (let i = 0; i < to.length; i++) to[i] = from[i] + amounts[i] * (to[i] - from[i]);
  }
  return after;
}

/** Less than this many sigmas is noise that the model has rightly left out. */
const LEAST_MISS_SIGMAS = 2.5;

/** Makes each four pixels of `large`, in place, average to their pixel of `small`, where they miss it by more than noise. */
export function keepMeans(small: Image, large: Image, sigmas: number[]): void {
  const { width } = large;
  for (const [plane, to] of planesOf(large).entries()) {
    const [from, tolerance] = [planesOf(small)[plane], (LEAST_MISS_SIGMAS * sigmas[plane]) ** 2];
    for (let y = 0, i = 0; y < small.height; y++) {
      for (let at = 2 * y * width; at < (2 * y + 1) * width; at += 2, i++) {
        const miss = from[i] - (to[at] + to[at + 1] + to[at + width] + to[at + width + 1]) / 4;
        const added = (miss * miss * miss) / (miss * miss + tolerance);
        to[at] += added;
        to[at + 1] += added;
        to[at + width] += added;
        to[at + width + 1] += added;
      }
    }
  }
}
