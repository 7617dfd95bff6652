// The forms that glow takes, each with how strong it usually is as a share of the sky's own light.
import type { Size } from "../../formats/image";
import type { Point } from "../transform";
import type { Shape } from "./fit";

const USUAL = { level: 1000, tilt: 0.04, dome: 0.05, vignetting: 0.05, atRim: 0.02, inside: 0.003 };

const SPOTS: Point[] = [-1, -0.5, 0, 0.5, 1].flatMap((x) => [-1, -0.5, 0, 0.5, 1].map((y) => ({ x, y })));
const RIM = SPOTS.filter(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) === 1);
const CORNERS = RIM.filter(({ x, y }) => Math.abs(x * y) === 1);
/** Light that comes in from the side has its source just outside the image. */
const OUTWARD = 1.1;

function sharesOf({ width, height }: Size): number[] {
  return [width, height].map((side) => side / Math.max(width, height));
}

/** `reach` is its width, in halves of the longer side. */
function bump(size: Size, { x, y }: Point, reach: number, usual: number, tail: number = 0): Shape {
  const [across, down] = sharesOf(size).map((share) => share / reach);
  function at(u: number, v: number): number {
    const far = ((across * (u - OUTWARD * x)) ** 2 + (down * (v - OUTWARD * y)) ** 2) / 2;
    return Math.exp(tail > 0 ? -Math.log(1 + tail * far) / tail : -far);
  }
  return { usual, at };
}

/** `change` is how much the sky's slope changed through the night, across and down. It may be twice that steep. */
export function planeShapes(size: Size, change: Point): Shape[] {
  const [across, down] = sharesOf(size);
  return [
    { at: () => 1, usual: USUAL.level },
    { at: (u) => across * u, usual: Math.hypot(USUAL.tilt, (2 * change.x) / across) },
    { at: (_, v) => down * v, usual: Math.hypot(USUAL.tilt, (2 * change.y) / down) },
  ];
}

/** Its source lies `turn` of the way round the rim. `tail` is 0 for a Gaussian, and more for a sharper peak with wider skirts. */
export type Dome = { turn: number; reach: number; tail: number };

export const FIRST_DOMES: Dome[] = Array.from({ length: 12 }, (_, i) => ({
  turn: (i + 1.5) / 12,
  reach: 0.55,
  tail: 0,
}));

export function domesNear(dome: Dome, step: number): Dome[] {
  return [-step, step]
    .flatMap((by) => [
      { ...dome, turn: dome.turn + by / 24 },
      { ...dome, reach: dome.reach * 1.4 ** by },
      { ...dome, tail: dome.tail + by / 2 },
    ])
    .filter(({ reach, tail }) => reach > 0.18 && reach < 1 && tail >= 0 && tail <= 1);
}

export function domeShape(size: Size, { turn, reach, tail }: Dome): Shape {
  const [x, y] = [Math.cos(2 * Math.PI * turn), Math.sin(2 * Math.PI * turn)];
  const toRim = Math.max(Math.abs(x), Math.abs(y));
  return bump(size, { x: x / toRim, y: y / toRim }, reach, USUAL.dome, tail);
}

export function vignettingShape({ width, height }: Size, power: number = 1): Shape {
  const diagonal = width ** 2 + height ** 2;
  return { at: (u, v) => (((u * width) ** 2 + (v * height) ** 2) / diagonal) ** power, usual: USUAL.vignetting };
}

/** Supple at the rim, where stray light and amplifier glow come in, and stiff inside, where the subject is. */
export function freeShapes(size: Size): Shape[] {
  return [
    vignettingShape(size),
    vignettingShape(size, 2),
    { at: (u, v) => u * v, usual: USUAL.atRim },
    { at: (u, v) => u * u - v * v, usual: USUAL.atRim },
    ...SPOTS.map((spot) =>
      RIM.includes(spot) ? bump(size, spot, 0.33, USUAL.atRim) : bump(size, spot, 0.45, USUAL.inside),
    ),
    ...CORNERS.map((spot) => bump(size, spot, 0.18, USUAL.atRim)),
  ];
}
