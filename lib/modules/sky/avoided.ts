// The catalogued objects that the background must not take for sky.
import { fromCoarser, mapPoint, type Point } from "../../formats/geometry/affine";
import { readWcs } from "../../formats/geometry/wcs";
import { titleOf } from "../../sky/catalogues/objects";
import { type Ellipse, objectsIn } from "../../sky/field";
import type { PlanContext } from "../filters/contract";

/** Between the stars of these there is plain sky. */
const SEE_THROUGH = /star$|stars$|^open cluster|^group of|^dark/;
/** Of the longer side. What is smaller is left out of a sample as a star is. */
const SMALLEST_SHARE = 0.02;
/** Of the image. A model needs sky to stand on, so an object that would cover more is judged by its light alone. */
const MOST_COVERED = 0.6;
const PROBES = 24;

type Avoided = { scale: number; ellipses: Ellipse[] };

function covers({ x, y, major, minor, angleRad }: Ellipse, point: Point): boolean {
  const [cos, sin, dx, dy] = [Math.cos(angleRad), Math.sin(angleRad), point.x - x, point.y - y];
  return Math.hypot((dx * cos + dy * sin) / major, (dy * cos - dx * sin) / minor) <= 1;
}

/** As text, which `inspect` can take as an argument. Empty where there are none. */
export function chooseAvoided({ cards, size, scale, decide }: PlanContext): string {
  const wcs = readWcs(cards);
  let open = Array.from({ length: PROBES ** 2 }, (_, i) => ({
    x: (((i % PROBES) + 0.5) * size.width) / PROBES,
    y: ((Math.floor(i / PROBES) + 0.5) * size.height) / PROBES,
  }));
  const chosen = (wcs ? objectsIn(wcs, size) : []).filter(({ object, ellipse }) => {
    if (SEE_THROUGH.test(object.kind) || 2 * ellipse.major < SMALLEST_SHARE * Math.max(size.width, size.height))
      return false;
    const left = open.filter((point) => !covers(ellipse, point));
    if (left.length < (1 - MOST_COVERED) * PROBES ** 2) return false;
    open = left;
    return true;
  });
  if (chosen.length === 0) return "";
  const names = chosen.slice(0, 4).map(({ object }) => titleOf(object));
  decide({
    parameter: "objects_avoided",
    value: chosen.length,
    reason: `The catalogue's outlines of ${names.join(", ")}${chosen.length > names.length ? " and others" : ""} are not taken for sky.`,
    evidence: { covered_percent: Math.round(100 * (1 - open.length / PROBES ** 2)) },
  });
  return JSON.stringify({ scale, ellipses: chosen.map(({ ellipse }) => ellipse) } satisfies Avoided);
}

/** Returns a test of the planned image's pixels, from what `chooseAvoided` gave. */
export function avoiding(chosen: string): (point: Point) => boolean {
  const { scale, ellipses }: Avoided = chosen ? JSON.parse(chosen) : { scale: 1, ellipses: [] };
  return (point) => ellipses.some((ellipse) => covers(ellipse, mapPoint(fromCoarser(1 / scale), point)));
}
