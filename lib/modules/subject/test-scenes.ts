// For tests: stacks of each kind of subject, whose nebula is known.
import type { Image } from "../../formats/image";
import { fractal } from "../../frames/simulator/fractal";
import { NOISE, starField } from "../test-images";

export const SIZE = { width: 400, height: 320 };
export const RED = [1, 0.3, 0.4];

/** In units of the noise. */
export type Light = (x: number, y: number) => number;

export const billows: Light = (x, y) => Math.exp(1.5 * fractal(x / 70, y / 70, 5, 0.6));

export function cloudAt(centreX: number, centreY: number, radiusPx: number, sigmas: number): Light {
  return (x, y) => sigmas * billows(x, y) * Math.exp(-((Math.hypot(x - centreX, y - centreY) / radiusPx) ** 2));
}

export function sceneOf(nebula: Light, colour: number[] = RED, glow: Light = () => 0): Image {
  const light = (x: number, y: number, plane: number): number =>
    NOISE * (colour[plane] * nebula(x, y) + (1.15 - 0.15 * plane) * glow(x, y));
  return starField(
    SIZE,
    colour.map(() => 1),
    light,
  ).image;
}
