// Lays a chart out for one view, so that no two labels touch. The viewer does that again at each zoom, and the export
// once. Browser code imports this file.
import { type Affine, invert, mapPoint, type Point, zoomOf } from "../../formats/geometry/affine";
import { fromPlane, separationDeg, toPixel, toSky } from "../../formats/geometry/projection";
import type { Rect } from "../../formats/image";
import { formatAngle } from "../wording";
import { gridOf, holds, type SkyView } from "./grid";
import type { Chart, ChartObject, Drawing, Ink } from "./schema";

/** Lengths are in heights of the text. A letter is taken to be as wide as in the widest usual typeface. */
const LETTER = 0.64;
const LINE = 1.25;
const GAP = 0.3;
const SMALLEST_RING = 0.55;
const ARROW = 2.6;
/** One object is named for this much of the view, at most. */
const AREA_PER_OBJECT = 90;
const BAR_ARCSEC = [5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 18000, 36000];
/** Where a label is tried, in turn: right, left, above, below and the corners. */
const SIDES = [0, 4, 6, 2, 7, 5, 1, 3].map((eighth) => ({
  x: Math.cos((eighth * Math.PI) / 4),
  y: Math.sin((eighth * Math.PI) / 4),
}));

type Sheet = SkyView & Drawing & { em: number; taken: Rect[] };

function pathThrough(points: Point[]): string {
  return points.map(({ x, y }, i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
}

function touches(a: Rect, b: Rect): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

function squareAround({ x, y }: Point, half: number): Rect {
  return { x: x - half, y: y - half, width: 2 * half, height: 2 * half };
}

/** Puts the text beside the first of the spots that has room, on that spot's side. False if none has. */
function write(sheet: Sheet, text: string, ink: Ink, spots: { at: Point; side: Point }[]): boolean {
  const { em, rect, taken } = sheet;
  const [width, height] = [LETTER * em * [...text].length, LINE * em];
  const box = spots
    .map(({ at, side }) => ({
      x: at.x + side.x * GAP * em + ((Math.round(side.x) - 1) * width) / 2,
      y: at.y + side.y * GAP * em + ((Math.round(side.y) - 1) * height) / 2,
      width,
      height,
    }))
    .find((each) => {
      const fits = holds(rect, each) && holds(rect, { x: each.x + width, y: each.y + height });
      return fits && !taken.some((other) => touches(each, other));
    });
  if (!box) return false;
  taken.push(box);
  sheet.labels.push({ text, ink, box });
  return true;
}

function drawCompass(sheet: Sheet): void {
  const { em, rect } = sheet;
  const reach = (ARROW + 1.9) * em;
  const from = { x: rect.x + rect.width - reach, y: rect.y + rect.height - reach };
  const here = sheet.skyAt(from);
  for (const [letter, way] of Object.entries({ N: { x: 0, y: 1e-3 }, E: { x: 1e-3, y: 0 } })) {
    const ahead = sheet.pointOf(fromPlane(here, way));
    const length = Math.hypot(ahead.x - from.x, ahead.y - from.y);
    const side = { x: (ahead.x - from.x) / length, y: (ahead.y - from.y) / length };
    const along = (share: number): Point => ({
      x: from.x + share * ARROW * em * side.x,
      y: from.y + share * ARROW * em * side.y,
    });
    if (!write(sheet, letter, "key", [{ at: along(1), side }])) continue;
    sheet.lines.push({ path: pathThrough([from, along(1)]), ink: "key" });
    sheet.taken.push(...[0.1, 0.35, 0.6].map((share) => squareAround(along(share), 0.4 * em)));
  }
}

function drawScaleBar(sheet: Sheet): void {
  const { em, rect } = sheet;
  const [x, y] = [rect.x + 1.5 * em, rect.y + rect.height - 3 * em];
  const arcsecPerUnit = 3600 * separationDeg(sheet.skyAt({ x, y }), sheet.skyAt({ x: x + 1, y }));
  const arcsec = BAR_ARCSEC.findLast((each) => each / arcsecPerUnit <= rect.width / 4);
  if (!arcsec) return;
  const [width, tick] = [arcsec / arcsecPerUnit, 0.35 * em];
  if (!write(sheet, formatAngle(arcsec / 3600), "key", [{ at: { x: x + width / 2, y }, side: { x: 0, y: -1 } }]))
    return;
  const corners = [
    [x, y - tick],
    [x, y],
    [x + width, y],
    [x + width, y - tick],
  ];
  sheet.lines.push({ path: pathThrough(corners.map(([x, y]) => ({ x, y }))), ink: "key" });
  sheet.taken.push({ x, y: y - tick, width, height: 2 * tick });
}

/** False if its name has no room, and then it is not drawn. */
function drawObject(sheet: Sheet, object: ChartObject, toView: Affine): boolean {
  const at = mapPoint(toView, object);
  const ahead = mapPoint(toView, {
    x: object.x + Math.cos(object.angle_rad),
    y: object.y + Math.sin(object.angle_rad),
  });
  const angle = Math.atan2(ahead.y - at.y, ahead.x - at.x);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [a, b] = [object.major, object.minor].map((half) => Math.max(SMALLEST_RING * sheet.em, half * zoomOf(toView)));
  const onRim = SIDES.map((side) => {
    // The point of the ellipse that lies furthest to that side.
    const [u, v] = [a * (side.x * cos + side.y * sin), b * (side.y * cos - side.x * sin)];
    const [long, short] = [(a * u) / Math.hypot(u, v), (b * v) / Math.hypot(u, v)];
    return { at: { x: at.x + long * cos - short * sin, y: at.y + long * sin + short * cos }, side };
  });
  const isLarge = b > 4 * sheet.em;
  if (!isLarge && !holds(sheet.rect, at)) return false;
  const within = SIDES.map((side) => ({
    at: { x: at.x + 3 * sheet.em * side.x, y: at.y + 3 * sheet.em * side.y },
    side,
  }));
  const ink = object.is_star ? "star" : "object";
  if (!write(sheet, object.title, ink, isLarge ? [...onRim, ...within] : onRim)) return false;
  const arc = (way: number): string =>
    `a${a} ${b} ${(angle * 180) / Math.PI} 1 0 ${way * 2 * a * cos} ${way * 2 * a * sin}`;
  sheet.lines.push({ path: `M${at.x - a * cos} ${at.y - a * sin}${arc(1)}${arc(-1)}`, ink });
  sheet.taken.push(squareAround(at, 0.7 * Math.min(b, sheet.em)));
  return true;
}

/** `toView` takes the chart's pixels to the view's, in which `rect` is in sight and text is `em` high. */
export function layOut(chart: Chart, toView: Affine, rect: Rect, em: number): Drawing {
  const toChart = invert(toView);
  const sheet: Sheet = {
    ...{ rect, em, taken: [], lines: [], labels: [] },
    skyAt: (point) => toSky(chart.wcs, mapPoint(toChart, point)),
    pointOf: (place) => mapPoint(toView, toPixel(chart.wcs, place)),
  };
  if (chart.compass) drawCompass(sheet);
  if (chart.scale_bar) drawScaleBar(sheet);
  let room = Math.ceil((rect.width * rect.height) / (AREA_PER_OBJECT * em * em));
  for (const object of chart.objects) if (room > 0 && drawObject(sheet, object, toView)) room--;
  for (const { label, runs } of chart.grid ? gridOf(sheet) : []) {
    sheet.lines.unshift({ path: runs.map(pathThrough).join(""), ink: "grid" });
    const ends = runs.flatMap((run) => [run[0], run[run.length - 1]]).sort((p, q) => p.x + p.y - q.x - q.y);
    write(
      sheet,
      label,
      "grid",
      ends.flatMap((at) => SIDES.slice(4).map((side) => ({ at, side }))),
    );
  }
  return { lines: sheet.lines, labels: sheet.labels };
}
