// How a panel's pixels fall on the mosaic, which is one tangent plane to the sky.
import type { Size } from "../../formats/image";
import type { Point } from "../transform";

/** `x` and `y` place the panel's middle, from the point where the mosaic touches the sky. The rest are small at best. */
export type Pose = { x: number; y: number; turnRad: number; logScale: number; stretch: number; shear: number };

/**
 * What all panels share. `curvature` is one over the square of the focal length in pixels, and `radial` moves a pixel
 * outwards by that much times the cube of its distance from the middle.
 */
export type Optics = { curvature: number; radial: number };

export const UNTURNED: Pose = { x: 0, y: 0, turnRad: 0, logScale: 0, stretch: 0, shear: 0 };
export const FLAT_OPTICS: Optics = { curvature: 0, radial: 0 };

export function middleOf({ width, height }: Size): Point {
  return { x: (width - 1) / 2, y: (height - 1) / 2 };
}

export function toMosaic(size: Size, pose: Pose, { curvature, radial }: Optics, point: Point): Point {
  const [u, v] = [point.x - (size.width - 1) / 2, point.y - (size.height - 1) / 2];
  const zoom = Math.exp(pose.logScale) * (1 + radial * (u * u + v * v));
  const across = zoom * (u + pose.stretch * u + pose.shear * v);
  const down = zoom * (v - pose.stretch * v + pose.shear * u);
  const [cos, sin] = [Math.cos(pose.turnRad), Math.sin(pose.turnRad)];
  const [x, y] = [cos * across - sin * down, sin * across + cos * down];
  // The panel's own tangent plane is tipped against the mosaic's, by the angle between their middles.
  const secant = Math.sqrt(1 + curvature * (pose.x ** 2 + pose.y ** 2));
  const outwards = curvature * (x * pose.x + y * pose.y);
  const share = 1 - outwards / (secant + 1);
  return { x: (secant * x + share * pose.x) / (1 - outwards), y: (secant * y + share * pose.y) / (1 - outwards) };
}
