// Positions are in pixels from the centre of the picture's top left pixel, whatever the stored row order.
import type { Size } from "../../formats/image";
import type { Pose } from "./options";

export type Position = { x: number; y: number };

/** Where a point of the undithered sky falls in a frame. */
export function skyToFrame({ width, height }: Size, pose: Pose, { x, y }: Position): Position {
  const angle = (pose.rotationDeg * Math.PI) / 180;
  const [cx, cy] = [(width - 1) / 2, (height - 1) / 2];
  return {
    x: cx + (x - cx) * Math.cos(angle) - (y - cy) * Math.sin(angle) + pose.dx,
    y: cy + (x - cx) * Math.sin(angle) + (y - cy) * Math.cos(angle) + pose.dy,
  };
}

export function frameToSky(size: Size, pose: Pose, { x, y }: Position): Position {
  return skyToFrame(size, { dx: 0, dy: 0, rotationDeg: -pose.rotationDeg }, { x: x - pose.dx, y: y - pose.dy });
}
