// A model is right about a star's shape, but only to a tenth about its light. So each star gets back what it had.
import type { Image } from "../formats/image";
import { ringLevel } from "../imaging/image-stars";
import { planesOf } from "../imaging/planes";

/** A fainter star's light is known better to the model than to a sum over its noisy pixels. */
const FAINTEST_SIGMAS = 15;
/** Halfway to the aperture's edge, a star has fallen to this share of its height. */
const WIDEST_SKIRT = 0.12;
const MOST_CORRECTION = 0.25;

/** Takes the light that the aperture has gained or lost out of the core. A neighbour on its edge spoils the sum. */
function mend(before: Image, after: Image, plane: number, x: number, y: number, radius: number): void {
  const [from, to] = [before, after].map((image) => planesOf(image)[plane]);
  const level = ringLevel(after, plane, x, y, radius);
  const core: [at: number, light: number][] = [];
  let [lost, onEdge, total] = [0, 0, 0];
  for (let dy = -radius; dy <= radius; dy++) {
    for (let dx = -radius; dx <= radius; dx++) {
      const [at, out] = [(y + dy) * after.width + x + dx, (dx * dx + dy * dy) / (radius * radius)];
      if (out > 1) continue;
      lost += from[at] - to[at];
      if (out > 0.75) onEdge = Math.max(onEdge, to[at] - level);
      if (out >= 0.25 || to[at] <= level) continue;
      const light = (to[at] - level) * (1 - (4 * out) ** 2);
      core.push([at, light]);
      total += light;
    }
  }
  const trust = Math.max(0, 1 - onEdge / (to[y * after.width + x] - level) / WIDEST_SKIRT / 2);
  const share = Math.min(1, trust * 2) * Math.max(-MOST_CORRECTION, Math.min(MOST_CORRECTION, lost / total)) || 0;
  for (const [at, light] of core) to[at] += share * light;
}

/** In place. `sigmas` is each plane's noise, and `radiusPx` holds all of a star's light. */
export function keepStarLight(before: Image, after: Image, sigmas: number[], radiusPx: number): Image {
  const { width, height, planes } = after;
  const [middle, radius] = [planes >> 1, Math.round(radiusPx)];
  const pixels = planesOf(after)[middle];
  const least = FAINTEST_SIGMAS * sigmas[middle];
  const peaks: [x: number, y: number][] = [];
  for (let y = radius; y < height - radius; y++) {
    for (let x = radius, at = y * width + x; x < width - radius; x++, at++) {
      const peak = pixels[at];
      if (peak - Math.min(pixels[at - radius], pixels[at + radius]) < least) continue;
      const earlier = Math.max(pixels[at - 1], pixels[at - width - 1], pixels[at - width], pixels[at - width + 1]);
      const later = Math.max(pixels[at + 1], pixels[at + width - 1], pixels[at + width], pixels[at + width + 1]);
      if (peak <= earlier || peak < later) continue;
      const [skirt, level] = [radius / 2, radius].map((reach) => ringLevel(after, middle, x, y, reach));
      if (peak - level > least && skirt - level < WIDEST_SKIRT * (peak - level)) peaks.push([x, y]);
    }
  }
  for (const [x, y] of peaks) for (let plane = 0; plane < planes; plane++) mend(before, after, plane, x, y, radius);
  return after;
}

/** Noise alone seldom reaches the first of these many sigmas, and what stays below the second passes for no star. */
const PEAK_SIGMAS = { sure: 5, harmless: 4 };
const SURROUNDINGS_PX = 6;

/** In place. A peak that might be noise is not sharpened into a star. */
export function holdDoubtfulPeaks(before: Image, after: Image, sigmas: number[]): void {
  const { width } = after;
  for (const [plane, to] of planesOf(after).entries()) {
    const [from, sigma] = [planesOf(before)[plane], sigmas[plane]];
    for (let at = SURROUNDINGS_PX * width; at < to.length - SURROUNDINGS_PX * width; at++) {
      if (to[at] - from[at] < 0.2 * sigma) continue;
      const left = from[at - SURROUNDINGS_PX];
      const right = from[at + SURROUNDINGS_PX];
      if (to[at] - Math.min(left, right) < 3 * sigma || from[at] - Math.max(left, right) > 8 * sigma) continue;
      const level = ringLevel(before, plane, at % width, Math.floor(at / width), SURROUNDINGS_PX);
      if (from[at] - level < PEAK_SIGMAS.sure * sigma)
        to[at] = Math.min(to[at], Math.max(from[at], level + PEAK_SIGMAS.harmless * sigma));
    }
  }
}
