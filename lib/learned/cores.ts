// The model sees a few dozen pixels at a time, and there a galaxy's nucleus can pass for a star in poor seeing. Beside
// the image's other stars it cannot, so it is found here and spared.

import type { Image, Rect } from "../formats/image";
import { ringLevel } from "../imaging/image-stars";
import { planesOf } from "../imaging/planes";
import type { Star } from "../imaging/star-shape";
import { median } from "../imaging/statistics";
import type { Point } from "../imaging/transform";

export type Core = Point & { radiusPx: number };

/** Saturation and stretching widen bright stars, so each is compared with this many of about its height. */
const PEERS = 7;
const LEAST_WIDENING = 1.5;
/** Of its height, at twice its width from the centre. A star, or a close pair, has fallen far lower by there. */
const LEAST_GLOW = 0.025;
/** Where several sources reach this share of the tallest's height, they are stars that saturation or a stretch has capped. */
const CAPPED = 0.92;

export function findCores(image: Image, stars: Star[]): Core[] {
  const plane = image.planes >> 1;
  const sources = stars.map(({ x, y, fwhmPx }) => {
    const [peak, glow, sky] = [0.5, 2 * fwhmPx, 6 * fwhmPx].map((radius) => ringLevel(image, plane, x, y, radius));
    return { x, y, fwhmPx, height: peak - sky, glow: glow - sky };
  });
  const tallest = Math.max(...sources.map(({ height }) => height || 0));
  const capped = sources.filter(({ height }) => height > CAPPED * tallest);
  return sources.flatMap((source) => {
    const { x, y, fwhmPx, height, glow } = source;
    if (!(glow > LEAST_GLOW * height && height > 0)) return [];
    const unlikeness = (other: typeof source): number => Math.abs(Math.log(other.height / height));
    const peers = sources.filter((other) => other !== source && other.height > 0);
    const nearest = peers.sort((a, b) => unlikeness(a) - unlikeness(b)).slice(0, PEERS);
    const isWide = fwhmPx > LEAST_WIDENING * median(nearest.map((other) => other.fwhmPx));
    return isWide && !(capped.length > 1 && capped.includes(source)) ? { x, y, radiusPx: 1.5 * fwhmPx } : [];
  });
}

/** Within each core `starless` becomes `tile` again, fading out by twice its radius. The tile lies `at` that place. */
export function spareCores(starless: Image, tile: Image, at: Rect, cores: Core[]): void {
  for (const core of cores) {
    const [x, y, reach] = [core.x - at.x, core.y - at.y, 2 * core.radiusPx];
    for (const [plane, pixels] of planesOf(starless).entries()) {
      const original = planesOf(tile)[plane];
      for (let row = Math.max(0, Math.ceil(y - reach)); row < Math.min(at.height, y + reach); row++) {
        for (let column = Math.max(0, Math.ceil(x - reach)); column < Math.min(at.width, x + reach); column++) {
          const share = Math.max(0, Math.min(1, 2 - Math.hypot(column - x, row - y) / core.radiusPx));
          const i = row * at.width + column;
          pixels[i] += share * (original[i] - pixels[i]);
        }
      }
    }
  }
}
