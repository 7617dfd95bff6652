// How the sky's level runs out to the sensor's four corners.
import type { Image } from "../../formats/image";
import { median, sum } from "../../imaging/statistics";
import { measureCells } from "../../imaging/subject/cells";
import type { Point } from "../../imaging/transform";

/** The sky along one corner's diagonal, at each of the rings. */
type Diagonal = { corner: Point; levels: number[] };

const CELLS_PER_SIDE = 40;
const PICKS_PER_SIDE = 8;
/** Distances from the middle, where a corner is at 1. */
const RINGS = [0.3, 0.6, 0.9];
const RING_WIDTH = 0.08;
const DIAGONAL_WIDTH = 0.25;
/** Each lies two places from its opposite. */
const CORNERS = [
  { x: -1, y: -1 },
  { x: 1, y: -1 },
  { x: 1, y: 1 },
  { x: -1, y: 1 },
];
/** Vignetting steepens outwards, and a galaxy's light levels off. The inner fall may be this many times the outer. */
const MOST_INNER_FALL = 1.25;
/** Below this share, a fall is no fault whatever its shape. */
const LEVEL = 0.02;
/** Corners are alike if the least changed has this share of their mean change. */
const ALIKE = 0.35;
/** A glow rises by the noise of a stack of 16 lights, and by this many times what the other corners differ. */
const GLOW = { noise: 0.25, others: 3 };

/** Without the gradient that runs through the field's middle. */
function diagonalsOf(sky: Image): Diagonal[] {
  const { width, height, data } = measureCells(sky, CELLS_PER_SIDE, PICKS_PER_SIDE).levels;
  const cells = Array.from(data, (level, at) => {
    const [u, v] = [(2 * ((at % width) + 0.5)) / width - 1, (2 * (Math.floor(at / width) + 0.5)) / height - 1];
    return { u, v, level, distance: Math.hypot(u * sky.width, v * sky.height) / Math.hypot(sky.width, sky.height) };
  }).filter(({ u, v }) => Math.abs(Math.abs(u) - Math.abs(v)) < DIAGONAL_WIDTH);
  const seen = CORNERS.map(({ x, y }) => {
    const own = cells.filter(({ u, v }) => u * x > 0 && v * y > 0);
    return RINGS.map((ring) =>
      median(own.filter(({ distance }) => Math.abs(distance - ring) < RING_WIDTH).map(({ level }) => level)),
    );
  });
  return CORNERS.map((corner, at) => {
    // The subject may lie on one of the inner rings, so the gentler of the two slopes is taken.
    const [slope] = [0, 1]
      .map((ring) => (seen[at][ring] - seen[(at + 2) % 4][ring]) / (2 * RINGS[ring]))
      .sort((a, b) => Math.abs(a) - Math.abs(b));
    return { corner, levels: seen[at].map((level, ring) => level - slope * RINGS[ring]) };
  });
}

/** The share of the middle's sky that the corners lack. Null unless all four fall, or rise, as vignetting does. */
export function measureCornerLoss(sky: Image): number | null {
  const diagonals = diagonalsOf(sky);
  const [inner, middle, outer] = RINGS.map((_, ring) => sum(diagonals.map(({ levels }) => levels[ring])) / 4);
  const span = RINGS[2] ** 2 - RINGS[1] ** 2;
  const centre = middle + ((middle - outer) / span) * RINGS[1] ** 2;
  if (!(centre > 0)) return null;
  const losses = diagonals.map(({ levels }) => (levels[1] - levels[2]) / span / centre);
  if (Math.abs(median(losses)) < LEVEL) return median(losses);
  const loss = sum(losses) / 4;
  const isVignetting =
    losses.every((each) => each / loss > ALIKE) && (inner - middle) / (middle - outer) < MOST_INNER_FALL;
  return isVignetting ? loss : null;
}

/** The one corner that brightens sharply while the others are alike, as an amplifier's glow does. */
export function findGlowingCorner(sky: Image, noise: number): Point | null {
  const [glowing, ...others] = diagonalsOf(sky)
    .map(({ corner, levels }) => ({ corner, rise: levels[2] - levels[1] }))
    .sort((a, b) => b.rise - a.rise);
  const least = Math.max(GLOW.noise * noise, GLOW.others * (others[0].rise - others[2].rise));
  return glowing.rise - Math.max(0, others[0].rise) > least ? glowing.corner : null;
}
