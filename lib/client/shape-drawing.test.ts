import { expect, it } from "vitest";
import { formatShapes } from "../imaging/masks/shapes";
import { handlesOf, moveHandle, shapeAlong, TOOLS } from "./shape-drawing";

const line = (from, to) =>
  Array.from({ length: 51 }, (_, i) => ({
    x: from[0] + (i * (to[0] - from[0])) / 50,
    y: from[1] + (i * (to[1] - from[1])) / 50,
  }));
const BENT = [...line([0, 0], [100, 0]), ...line([100, 0], [100, 60])];

it.each([
  ["Ellipse", "ellipse 50,30 100,30 50,60"],
  ["Rectangle", "polygon 0,0 100,0 100,60 0,60"],
  ["Freehand", "polygon 0,0 100,0 100,60"],
  ["Gradient", "gradient 0,0 100,60"],
])("%s makes %s of a drag", (tool, text) => {
  expect(formatShapes([shapeAlong(tool, BENT)])).toBe(text);
});

it.each(TOOLS)("%s makes nothing of a click", (tool) => {
  expect(shapeAlong(tool, line([5, 5], [7, 7]))).toBeUndefined();
});

it("keeps a long scribble to a few corners, which move as one", () => {
  const scribble = Array.from({ length: 900 }, (_, i) => ({ x: i, y: 50 * Math.sin(i / 5) }));
  const shape = shapeAlong("Freehand", scribble);
  expect([shape.points.length, handlesOf(shape).length]).toEqual([32, 1]);
});

it("moves one point, or the whole shape", () => {
  const shape = shapeAlong("Ellipse", BENT);
  const moved = handlesOf(shape).map(({ corner }) => moveHandle(shape, corner, { x: 5, y: 1 }));
  expect(formatShapes(moved.slice(0, 2))).toBe("ellipse 55,31 105,31 55,61; ellipse 50,30 105,31 50,60");
});
