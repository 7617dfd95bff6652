// Lines of right ascension and declination across a view. Browser code imports this file.
import type { Point } from "../../formats/geometry/affine";
import type { SkyPoint } from "../../formats/geometry/projection";
import type { Rect } from "../../formats/image";
import { formatDec, formatRa } from "../wording";

/** A rectangle on a screen or in a file, and the sky that it shows. */
export type SkyView = { rect: Rect; skyAt(point: Point): SkyPoint; pointOf(place: SkyPoint): Point };
/** Each run of points lies within the view. */
export type GridLine = { label: string; runs: Point[][] };

/** In degrees: round numbers of arcseconds, arcminutes and degrees, and of seconds, minutes and hours. */
const DEC_STEPS = [10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 18000, 36000, 72000].map(
  (arcsec) => arcsec / 3600,
);
const RA_STEPS = [1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200].map((seconds) => seconds / 240);
const MOST_LINES = 6;
const SAMPLES = 8;
const POINTS_PER_LINE = 48;
const HALVINGS = 12;

export function holds({ x, y, width, height }: Rect, point: Point): boolean {
  return point.x >= x && point.y >= y && point.x <= x + width && point.y <= y + height;
}

type Range = [from: number, to: number];

function rangesOf({ rect, skyAt, pointOf }: SkyView): { ra: Range; dec: Range } {
  const at = (across: number, down: number): SkyPoint =>
    skyAt({ x: rect.x + across * rect.width, y: rect.y + down * rect.height });
  const middle = at(0.5, 0.5);
  const places = Array.from({ length: (SAMPLES + 1) ** 2 }, (_, i) =>
    at((i % (SAMPLES + 1)) / SAMPLES, Math.floor(i / (SAMPLES + 1)) / SAMPLES),
  );
  const poles = [-90, 90].filter((dec) => holds(rect, pointOf({ ra: 0, dec })));
  const ras = places.map(({ ra }) => middle.ra + ((ra - middle.ra + 540) % 360) - 180);
  const decs = [...places.map(({ dec }) => dec), ...poles];
  return {
    ra: poles.length > 0 ? [0, 360] : [Math.min(...ras), Math.max(...ras)],
    dec: [Math.min(...decs), Math.max(...decs)],
  };
}

function roundValues([from, to]: Range, steps: number[]): number[] {
  const step = steps.find((each) => (to - from) / each <= MOST_LINES) ?? steps[steps.length - 1];
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.ceil(to / step) - first }, (_, i) => (first + i) * step);
}

function trace(rect: Rect, [from, to]: Range, pointAt: (value: number) => Point): Point[][] {
  function edgeBetween(inner: number, outer: number): Point {
    let [inside, outside] = [inner, outer];
    for (let round = 0; round < HALVINGS; round++) {
      const between = (inside + outside) / 2;
      if (holds(rect, pointAt(between))) inside = between;
      else outside = between;
    }
    return pointAt(inside);
  }
  const step = (to - from) / POINTS_PER_LINE;
  const runs: Point[][] = [];
  let wasInside = false;
  for (let i = 0; i <= POINTS_PER_LINE; i++) {
    const value = from + i * step;
    const isInside = holds(rect, pointAt(value));
    if (isInside && !wasInside) runs.push(i > 0 ? [edgeBetween(value, value - step)] : []);
    if (isInside || wasInside) runs.at(-1)?.push(isInside ? pointAt(value) : edgeBetween(value - step, value));
    wasInside = isInside;
  }
  return runs;
}

export function gridOf(view: SkyView): GridLine[] {
  const { ra, dec } = rangesOf(view);
  const widened = ([from, to]: Range): Range => [from - (to - from) / 20, to + (to - from) / 20];
  const [south, north] = widened(dec);
  const meridians = roundValues(ra, RA_STEPS).map((value) => ({
    label: formatRa(value, true),
    runs: trace(view.rect, [Math.max(-90, south), Math.min(90, north)], (at) => view.pointOf({ ra: value, dec: at })),
  }));
  const parallels = roundValues(dec, DEC_STEPS).map((value) => ({
    label: formatDec(value, true),
    runs: trace(view.rect, ra[1] - ra[0] < 360 ? widened(ra) : ra, (at) => view.pointOf({ ra: at, dec: value })),
  }));
  return [...meridians, ...parallels].filter(({ runs }) => runs.length > 0);
}
