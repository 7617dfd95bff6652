// The size and shape of stars across the sensor, from several lights.
import { type MeasuredFrame, wellMeasured } from "../../frames/measure";
import { evaluate, fitPolynomial, POLYNOMIAL_UNIT_PX, type Polynomial } from "../../imaging/polynomial";
import { measureLevel, median, rounded } from "../../imaging/statistics";
import type { Point } from "../../imaging/transform";
import type { Light } from "../night/session";
import type { StarCell, StarMap } from "../schema";
import type { FieldShape } from "./schema";

/**
 * A star on the upright sensor, with the middle at 0 and the corners at a distance of 1. `size` is over its light's
 * median, which takes the seeing out. `stretch` is the logarithm of its length over its width, at twice its angle, so
 * that the stretches of stars can be averaged.
 */
type Sample = Point & { size: number; stretch: Point };

/** In each light. */
const FEWEST_STARS = { shape: 4, cell: 1.5, field: 18, fineMap: 100 };
const CLIP_SIGMA = 3;
/** With this much flux for the square of its width, a star's peak is near full scale, and clipping may have widened it. */
const CLIPPED_FLUX = 1;
/** Stars further out than this show the optics' faults. */
const OUTER = 0.55;
/** A fitted surface is read at this share of the way to the edges, where stars are still measured. */
const REACH = 0.9;
/** For evenly spread stars, the error of the fitted terms is this many times that of their mean. */
const TERM_ERROR = 5;

function samplesOf({ frame, stars }: MeasuredFrame): Sample[] {
  const trusted = wellMeasured(stars, ({ significance }) => significance).filter(
    ({ flux, fwhmPx }) => flux < CLIPPED_FLUX * fwhmPx ** 2,
  );
  const usual = median(trusted.map(({ fwhmPx }) => fwhmPx));
  const reach = Math.hypot(frame.width, frame.height) / 2;
  const down = frame.row_order === "TOP-DOWN" ? 1 : -1;
  return trusted.map(({ x, y, fwhmPx, roundness, angleRad = 0 }) => ({
    x: (x - frame.width / 2) / reach,
    y: (down * (y - frame.height / 2)) / reach,
    size: fwhmPx / usual,
    stretch: {
      x: -Math.log(roundness) * Math.cos(2 * angleRad),
      y: -Math.log(roundness) * Math.sin(2 * down * angleRad),
    },
  }));
}

function isOuter({ x, y }: Sample): boolean {
  return Math.hypot(x, y) > OUTER;
}

function usualStretch(samples: Sample[]): Point {
  const [x, y] = (["x", "y"] as const).map((axis) => median(samples.map(({ stretch }) => stretch[axis])));
  return { x, y };
}

function shapeOf(samples: Sample[]): NonNullable<Light["shape"]> {
  const { x, y } = usualStretch(samples);
  return { roundness: rounded(Math.exp(-Math.hypot(x, y))), angleDeg: Math.round((Math.atan2(y, x) * 90) / Math.PI) };
}

/** None for a light with too few stars. */
export function commonShape(light: MeasuredFrame): NonNullable<Light["shape"]>[] {
  const samples = samplesOf(light);
  return samples.length < FEWEST_STARS.shape ? [] : [shapeOf(samples)];
}

function usualFwhm(lights: MeasuredFrame[]): number {
  return median(lights.map(({ measurements }) => measurements.fwhm_px ?? Number.NaN));
}

/** The corner's place among the samples. */
function cornerOf([{ frame }]: MeasuredFrame[]): Point {
  const diagonal = Math.hypot(frame.width, frame.height);
  return { x: frame.width / diagonal, y: frame.height / diagonal };
}

export function mapStars(lights: MeasuredFrame[]): StarMap | null {
  const samples = lights.flatMap(samplesOf);
  const [corner, fwhmPx] = [cornerOf(lights), usualFwhm(lights)];
  const side = samples.length / lights.length < FEWEST_STARS.fineMap ? 3 : 5;
  const cellAlong = (place: number, end: number): number => Math.floor((side * (place + end)) / (2 * end));
  function cellAt(row: number, column: number): StarCell | null {
    const own = samples.filter(({ x, y }) => cellAlong(x, corner.x) === column && cellAlong(y, corner.y) === row);
    if (own.length < FEWEST_STARS.cell * lights.length) return null;
    const { roundness, angleDeg } = shapeOf(own);
    return { fwhm_px: rounded(fwhmPx * median(own.map(({ size }) => size))), roundness, angle_deg: angleDeg };
  }
  const places = [...Array(side).keys()];
  const cells = places.map((row) => places.map((column) => cellAt(row, column)));
  return cells.flat().some(Boolean) ? { aspect: rounded(corner.x / corner.y), cells } : null;
}

/** A quadratic in the samples' places, without the double stars and galaxies that stand out from it. */
function fitSizes(samples: Sample[]): { surface: Polynomial; scatter: number } | null {
  const all = samples.map(({ x, y, size }) => ({
    x: x * POLYNOMIAL_UNIT_PX,
    y: y * POLYNOMIAL_UNIT_PX,
    value: size,
    weight: 1,
  }));
  let fit: ReturnType<typeof fitSizes> = null;
  for (let round = 0, kept = all; round < 4; round++) {
    const surface = fitPolynomial(kept, 2);
    if (!surface) return fit;
    const misses = all.map(({ x, y, value }) => value - evaluate(surface, x, y));
    const { median: middle, sigma } = measureLevel(misses);
    kept = all.filter((_, at) => Math.abs(misses[at] - middle) <= CLIP_SIGMA * sigma);
    fit = { surface, scatter: sigma };
  }
  return fit;
}

/** A stretch that the inner stars have too is the mount's. On a wide sensor it would pass for a radial one. */
function radialStretchOf(samples: Sample[]): number {
  const shared = usualStretch(samples.filter((sample) => !isOuter(sample)));
  const along = samples.filter(isOuter).map(({ x, y, stretch }) => {
    const turn = 2 * Math.atan2(y, x);
    return (stretch.x - shared.x) * Math.cos(turn) + (stretch.y - shared.y) * Math.sin(turn);
  });
  return Math.expm1(median(along)) || 0;
}

/** Null unless there are enough stars, with some in each quarter and far out in three. */
export function fitField(lights: MeasuredFrame[]): FieldShape | null {
  const samples = lights.flatMap(samplesOf);
  const stars = Math.round(samples.length / lights.length);
  const quartersOf = (some: Sample[]): number => new Set(some.map(({ x, y }) => `${x > 0} ${y > 0}`)).size;
  const isSpread = quartersOf(samples) === 4 && quartersOf(samples.filter(isOuter)) >= 3;
  const fit = stars >= FEWEST_STARS.field && isSpread ? fitSizes(samples) : null;
  if (!fit || fit.surface[0] <= 0) return null;
  const surface = fit.surface.map((term) => term / fit.surface[0]);
  const corner = cornerOf(lights);
  const sizeAt = ({ x, y }: Point): number =>
    evaluate(surface, REACH * x * corner.x * POLYNOMIAL_UNIT_PX, REACH * y * corner.y * POLYNOMIAL_UNIT_PX);
  const sides = [-1, 0, 1].flatMap((x) => [-1, 0, 1].flatMap((y) => (x || y ? { x, y } : [])));
  const opposite = ({ x, y }: Point): Point => ({ x: -x, y: -y });
  // A corner must be clearly softer than the side next to it to be named instead.
  const lead = (side: Point): number => (sizeAt(side) - sizeAt(opposite(side))) / Math.hypot(side.x, side.y) ** 0.5;
  const softSide = sides.reduce((a, b) => (lead(b) > lead(a) ? b : a));
  const [, , , xx, xy, yy] = surface;
  const split = Math.hypot((xx - yy) / 2, xy / 2);
  return {
    stars,
    middleFwhmPx: fit.surface[0] * usualFwhm(lights),
    softest: Math.max(...sides.map(sizeAt)),
    sharpest: Math.min(...sides.map(sizeAt)),
    softSide,
    slope: Math.max(...sides.map((side) => sizeAt(side) - sizeAt(opposite(side)))),
    bowl: [(xx + yy) / 2 - split, (xx + yy) / 2 + split],
    radialStretch: radialStretchOf(samples),
    // The same stars are in every light, so more lights do not make up for few stars.
    error: (TERM_ERROR * fit.scatter) / fit.surface[0] / Math.sqrt(stars),
  };
}
