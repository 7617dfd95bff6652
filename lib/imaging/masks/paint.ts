// Turns shapes into a mask.
import type { Point } from "../../formats/geometry/affine";
import type { Image, Size } from "../../formats/image";
import { blankImage } from "../planes";
import { smoothStep } from "../smooth-step";
import { outlineOf, type Shape } from "./shapes";

/** Fills what the edge winds around, so a loop that overlaps itself has no hole. */
function fillOutline({ width, height, data }: Image, corners: Point[]): void {
  for (let y = 0; y < height; y++) {
    const crossings = corners.flatMap((from, index) => {
      const to = corners[(index + 1) % corners.length];
      if (from.y <= y === to.y <= y) return [];
      return { x: from.x + ((y - from.y) * (to.x - from.x)) / (to.y - from.y), turn: Math.sign(to.y - from.y) };
    });
    crossings.sort((a, b) => a.x - b.x);
    const placeOf = ({ x }: { x: number }): number => y * width + Math.max(0, Math.min(width, Math.ceil(x)));
    let winding = 0;
    for (const [index, crossing] of crossings.entries()) {
      winding += crossing.turn;
      if (winding !== 0) data.fill(1, placeOf(crossing), placeOf(crossings[index + 1]));
    }
  }
}

function fillGradient({ width, height, data }: Image, [full, ended]: Point[]): void {
  const [dx, dy] = [ended.x - full.x, ended.y - full.y];
  const lengthSquared = dx * dx + dy * dy;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      data[at] = Math.max(data[at], 1 - smoothStep(0, lengthSquared, (x - full.x) * dx + (y - full.y) * dy));
    }
  }
}

/** 1 within any of the shapes, whose points are in the mask's pixels. */
export function paintShapes(shapes: Shape[], { width, height }: Size): Image {
  const mask = blankImage(width, height, 1);
  for (const shape of shapes) (shape.kind === "gradient" ? fillGradient : fillOutline)(mask, outlineOf(shape));
  return mask;
}
