// A narrowband filter passes some starlight along with its line. A broadband stack tells how much, and it is taken off.
import type { Image } from "../../formats/image";
import { findStars, starFlux, unsaturated } from "../image-stars";
import { median, quantile } from "../statistics";
import { scarsOf } from "./scars";
import { soften } from "./soften";
import { weightedSum } from "./sums";

/** An image, and the same without whatever looks like a star. */
export type Layers = { whole: Image; starless: Image };

/** A point's light in the line over what a star would have there. Stars stay below the first, and knots of gas pass the second. */
const LINE_EXCESS = { star: 1.8, gas: 3 };
/** Above this share of the brightest pixel, the broadband stack may be clipped, and then understates a star. */
const CLIPPED_SHARE = 0.7;

/** Against the lowest fifth of the points: one that has this many times their share in the line is gas. */
const MOST_STAR_SHARE = 2;

/** A star's light in the line over its light in the broad band, and how many stars told it. NaN without stars. */
export function measureContinuum(line: Image, broad: Image, fwhmPx: number): { share: number; count: number } {
  const shares = unsaturated(findStars(broad))
    .map((star) => [line, broad].map((image) => starFlux(image, 0, star, 2 * fwhmPx)))
    .filter((fluxes) => fluxes.every((flux) => flux > 0))
    .map(([inLine, inBand]) => inLine / inBand);
  // A faint star's share is mostly noise.
  const ofBrightest = shares.slice(0, Math.max(20, shares.length / 2));
  const limit = MOST_STAR_SHARE * quantile(ofBrightest, 0.2);
  const ofStars = ofBrightest.filter((share) => share <= limit);
  return { share: median(ofStars), count: ofStars.length };
}

/** Above zero around the pixels that may be clipped. */
function nearClipping(broad: Image, fwhmPx: number): Float32Array {
  const top = broad.data.reduce((most, value) => Math.max(most, value || 0), 0);
  const clipped = broad.data.map((value) => Number(value > CLIPPED_SHARE * top));
  return soften({ ...broad, data: clipped }, fwhmPx).data;
}

/**
 * The gas alone, over a constant sky. `share` is a star's light in the line over its light in the broad band.
 *
 * Two stacks never have quite the same stars, so a plain difference leaves a ring or a pit at each. The difference is
 * therefore taken without them, and what their removal leaves is levelled. Points that are far too bright in the line to be stars, as a galaxy's are, then return.
 */
export function subtractContinuum(line: Layers, broad: Layers, share: number, fwhmPx: number): Image {
  const emission = weightedSum([line.starless, broad.starless], [1, -share]);
  const points = weightedSum([line.whole, line.starless], [1, -1]);
  const stars = weightedSum([broad.whole, broad.starless], [share, -share]);
  const [found, expected] = [points, stars].map((image) => soften(image, fwhmPx).data);
  const clipping = nearClipping(broad.whole, fwhmPx);
  const scars = scarsOf(emission, stars, fwhmPx).data;
  for (let i = 0; i < found.length; i++) {
    const excess = clipping[i] > 0 ? 0 : found[i] / Math.max(expected[i], Number.MIN_VALUE);
    const gas = Math.max(0, Math.min(1, (excess - LINE_EXCESS.star) / (LINE_EXCESS.gas - LINE_EXCESS.star)));
    emission.data[i] += gas * Math.max(0, points.data[i] - stars.data[i]) - (1 - gas) * scars[i];
  }
  return emission;
}
