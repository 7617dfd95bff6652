// Tycho-2, at six bytes a star: cell by cell, and in each cell the brightest first.
import { type SkyPoint, separationDeg } from "../../formats/geometry/projection";
import { CELL_COUNT, cellPlaceOf, cellsAround, skyPlaceOf } from "./cells";
import { columnsOf, FILES, joinColumns, shipped } from "./files";

/** `magnitude` is Johnson's V and `colour` his B−V, where it is known. */
export type CatalogueStar = SkyPoint & { magnitude: number; colour?: number };

/** Of a cell's side, so a place is kept to 0.03″. */
const STEPS = 65536;
const MAGNITUDE = { least: -2, step: 1 / 16 };
const COLOUR = { least: -0.5, step: 1 / 80 };
const NO_COLOUR = 255;

const table = shipped(FILES.stars, (bytes) => {
  const next = columnsOf(bytes);
  const starts = next(Uint32Array, CELL_COUNT + 1);
  const count = starts[CELL_COUNT];
  const [across, up] = [next(Uint16Array, count), next(Uint16Array, count)];
  return { starts, across, up, magnitudes: next(Uint8Array, count), colours: next(Uint8Array, count) };
});

export function packStars(stars: CatalogueStar[]): Buffer {
  const placed = stars
    .map((star) => ({ star, place: cellPlaceOf(star) }))
    .sort((a, b) => a.place.cell - b.place.cell || a.star.magnitude - b.star.magnitude);
  const starts = new Uint32Array(CELL_COUNT + 1);
  for (const { place } of placed) starts[place.cell + 1]++;
  for (let cell = 0; cell < CELL_COUNT; cell++) starts[cell + 1] += starts[cell];
  const byteOf = (value: number, { least, step }: typeof COLOUR): number =>
    Math.max(0, Math.min(NO_COLOUR - 1, Math.round((value - least) / step)));
  return joinColumns([
    starts,
    Uint16Array.from(placed, ({ place }) => Math.min(STEPS - 1, place.across * STEPS)),
    Uint16Array.from(placed, ({ place }) => Math.min(STEPS - 1, place.up * STEPS)),
    Uint8Array.from(placed, ({ star }) => byteOf(star.magnitude, MAGNITUDE)),
    Uint8Array.from(placed, ({ star }) => (star.colour === undefined ? NO_COLOUR : byteOf(star.colour, COLOUR))),
  ]);
}

export function starCount(): number {
  return table().starts[CELL_COUNT];
}

function cellOfStar(index: number): number {
  const { starts } = table();
  let [low, high] = [0, CELL_COUNT];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= index) low = middle;
    else high = middle;
  }
  return low;
}

export function starAt(index: number, cell: number = cellOfStar(index)): CatalogueStar {
  const { across, up, magnitudes, colours } = table();
  const { ra, dec } = skyPlaceOf({ cell, across: (across[index] + 0.5) / STEPS, up: (up[index] + 0.5) / STEPS });
  const colour = colours[index] === NO_COLOUR ? undefined : COLOUR.least + colours[index] * COLOUR.step;
  return { ra, dec, magnitude: MAGNITUDE.least + magnitudes[index] * MAGNITUDE.step, colour };
}

/** The numbers of a cell's stars: from the first up to the second. */
export function starsOfCell(cell: number): [number, number] {
  const { starts } = table();
  return [starts[cell], starts[cell + 1]];
}

/** The brightest `limit` in the circle, brightest first. A dense cluster in a wide circle gives only some of its own. */
export function starsAround(centre: SkyPoint, radiusDeg: number, limit: number): CatalogueStar[] {
  const { count, faintest } = depthFor((4 * limit) / (Math.PI * radiusDeg ** 2));
  const { magnitudes } = table();
  const stars: CatalogueStar[] = [];
  for (const cell of cellsAround(centre, radiusDeg)) {
    const [first, end] = starsOfCell(cell);
    for (let index = first; index < Math.min(end, first + count) && magnitudes[index] <= faintest; index++) {
      const star = starAt(index, cell);
      if (separationDeg(centre, star) <= radiusDeg) stars.push(star);
    }
  }
  return stars.sort((a, b) => a.magnitude - b.magnitude).slice(0, limit);
}

/** How far down the catalogue to look: at so many stars of a cell, and none fainter than a stored magnitude. */
export type Depth = { count: number; faintest: number };

/** On average the sky has 0.12 stars a square degree down to magnitude 6, and 2.9 times as many for each further one. */
export function depthFor(starsPerSquareDegree: number): Depth {
  const magnitude = 6 + Math.log(starsPerSquareDegree / 0.12) / Math.log(2.9);
  // The galactic poles are poorer than the average by about a magnitude.
  const faintest = (magnitude + 1 - MAGNITUDE.least) / MAGNITUDE.step;
  return { count: 1 + Math.ceil(starsPerSquareDegree), faintest };
}

/** A quick look, which asks only the place's own cell, and takes that for a square. */
export function hasStarNear(place: SkyPoint, radiusDeg: number, { count, faintest }: Depth): boolean {
  const { starts, across, up, magnitudes } = table();
  const at = cellPlaceOf(place);
  const end = Math.min(starts[at.cell + 1], starts[at.cell] + count);
  const x = at.across * STEPS;
  const y = at.up * STEPS;
  const limit = (radiusDeg * STEPS) ** 2;
  for (let index = starts[at.cell]; index < end && magnitudes[index] <= faintest; index++) {
    if ((across[index] - x) ** 2 + (up[index] - y) ** 2 < limit) return true;
  }
  return false;
}
