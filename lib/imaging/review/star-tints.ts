// Colours that no star has: magenta or green, and a ring of another colour than the middle.
import type { Image } from "../../formats/image";
import { ringLevel, starFlux, unsaturated } from "../image-stars";
import type { Star } from "../star-shape";
import { median, sum } from "../statistics";

export type StarTints = {
  /** By what share the typical star's green exceeds the mean of its red and blue. */
  green: number;
  /** The share of the stars that are magenta or green. */
  offShare: number;
  /** The range of the channels in the typical star's ring, beyond the star's own colour. */
  ring: number;
};

const MOST_STARS = 150;
const FEWEST_STARS = 5;
/** A star's green lies between its red and its blue. It is off colour when it lies outside by this share of its light. */
const OFF_COLOUR = 0.15;
/** The noise in a disc grows with its radius. This is about twice that noise, for a grain and a radius of 1. */
const GRAIN_GAIN = 4;
/** In star widths. */
const RING_RADII = [0.6, 0.85, 1.1, 1.5];
const SKY_RADIUS = 3;
const PLANES = [0, 1, 2];

/** Light on a bright ground has less room below white, so it is taken as a share of that room. */
function lightOver(ground: number, light: number): number {
  return light / Math.max(0.2, 1 - ground);
}

/** `error` is what the grain adds to each plane's light. */
function isOffColour([red, green, blue]: number[], error: number): boolean {
  const outside = Math.max(Math.min(red, blue) - green, green - Math.max(red, blue));
  return outside > (OFF_COLOUR * (red + green + blue)) / 3 + error;
}

/** Each plane's level on a ring, less what it would be in the colour of the star as a whole. */
function ringTint(image: Image, star: Star, grounds: number[], colour: number[], radius: number): number[] {
  const ring = grounds.map((ground, plane) =>
    lightOver(ground, ringLevel(image, plane, star.x, star.y, radius * star.fwhmPx) - ground),
  );
  return ring.map((level, plane) => level - (sum(ring) * colour[plane]) / sum(colour));
}

/** Undefined for a grey picture, or with too few stars. */
export function measureStarTints(image: Image, brightestFirst: Star[], grain: number): StarTints | undefined {
  if (image.planes !== 3) return undefined;
  const measured = unsaturated(brightestFirst)
    .slice(0, MOST_STARS)
    .map((star) => {
      const grounds = PLANES.map((plane) => ringLevel(image, plane, star.x, star.y, SKY_RADIUS * star.fwhmPx));
      const radiusPx = (SKY_RADIUS / 2) * star.fwhmPx;
      const colour = grounds.map((ground, plane) => lightOver(ground, starFlux(image, plane, star, radiusPx)));
      return { star, grounds, colour, isOff: isOffColour(colour, GRAIN_GAIN * grain * radiusPx) };
    })
    .filter(({ colour }) => sum(colour) > 0);
  if (measured.length < FEWEST_STARS) return undefined;
  const rings = RING_RADII.map((radius) => {
    const tints = measured.map(({ star, grounds, colour }) => ringTint(image, star, grounds, colour, radius));
    const typical = PLANES.map((plane) => median(tints.map((tint) => tint[plane])));
    return Math.max(...typical) - Math.min(...typical);
  });
  const greens = measured.map(({ colour: [red, green, blue] }) => (2 * green) / (red + blue) - 1);
  return {
    green: Math.max(0, median(greens)),
    offShare: measured.filter(({ isOff }) => isOff).length / measured.length,
    ring: Math.max(...rings),
  };
}
