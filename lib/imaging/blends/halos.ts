// Filters, those for oxygen above all, put wide halos around bright stars. Alone, such a halo passes for nebula.
import type { Image } from "../../formats/image";
import { ringLevel } from "../image-stars";
import type { Star } from "../star-shape";
import { median } from "../statistics";

/** In star widths: the radii at which a halo is measured. At the last it has ended. */
const RADII = [0.5, 2, 3, 4, 5, 6, 7.5, 9, 11, 13, 16];
/** The halo's shape is taken from this many of the brightest stars. */
const MODEL_STARS = 7;
/** A saturated or a blue star has more halo than its measured light accounts for. */
const LEEWAY = 2;
/** In units of the noise. A fainter halo does not show. */
const FAINTEST_SIGMAS = 0.2;

/** The light on each ring above that on the last. It never rises outwards. */
function profileOf(starless: Image, { x, y }: Star, radiiPx: number[]): number[] {
  const levels = radiiPx.map((radius) => ringLevel(starless, 0, x, y, radius));
  const excess = levels.map((level) => Math.max(0, level - levels[levels.length - 1]) || 0);
  return excess.map((_, ring) => Math.max(...excess.slice(ring)));
}

function subtractProfile({ width, height, data }: Image, { x, y }: Star, radiiPx: number[], profile: number[]): void {
  const reach = radiiPx[radiiPx.length - 1];
  for (let row = Math.max(0, Math.ceil(y - reach)); row < Math.min(height, y + reach); row++) {
    for (let column = Math.max(0, Math.ceil(x - reach)); column < Math.min(width, x + reach); column++) {
      const radius = Math.max(radiiPx[0], Math.hypot(column - x, row - y));
      const outer = radiiPx.findIndex((each) => each > radius);
      if (outer < 0) continue;
      const share = (radius - radiiPx[outer - 1]) / (radiiPx[outer] - radiiPx[outer - 1]);
      data[row * width + column] -= profile[outer - 1] + share * (profile[outer] - profile[outer - 1]);
    }
  }
}

/**
 * In place. `stars` has the brightest first. No star loses more than the halo that most bright stars have for their
 * light, so a shell of gas around one of them stays.
 */
export function removeHalos(starless: Image, stars: Star[], fwhmPx: number, noise: number): void {
  const radiiPx = RADII.map((radius) => radius * fwhmPx);
  const shapes = stars
    .slice(0, MODEL_STARS)
    .map((star) => profileOf(starless, star, radiiPx).map((light) => light / star.flux));
  if (shapes.length < MODEL_STARS) return;
  const usual = radiiPx.map((_, ring) => median(shapes.map((shape) => shape[ring])));
  for (const star of stars) {
    if (usual[0] * star.flux < FAINTEST_SIGMAS * noise) return;
    const own = profileOf(starless, star, radiiPx);
    const halo = own.map((light, ring) => Math.min(light, LEEWAY * usual[ring] * star.flux));
    subtractProfile(starless, star, radiiPx, halo);
  }
}
