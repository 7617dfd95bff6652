import { expect, it } from "vitest";
import { formatPoints, parsePoints } from "../imaging/grading/drawn-curve";
import { movePoint, placePoint, pointInWidestGap } from "./curve-points";

const points = parsePoints("0.6,0.7 0.2,0.15");

it("keeps a point between its neighbours, and an end at its side", () => {
  expect(formatPoints(movePoint(points, 1, [0.9, -3]))).toBe("0.58,0 0.6,0.7");
  expect(formatPoints(movePoint(points, 3, [0.4, 0.87654]))).toBe("0.2,0.15 0.6,0.7 1,0.877");
});

it("adds a point in its order, or moves the one that is there", () => {
  const [added, moved] = [placePoint(points, [0.4, 0.5]), placePoint(points, [0.21, 0.5])];
  expect([formatPoints(added.points), added.index]).toEqual(["0.2,0.15 0.4,0.5 0.6,0.7", 2]);
  expect([formatPoints(moved.points), moved.index]).toEqual(["0.21,0.5 0.6,0.7", 1]);
});

it("finds room for a point on the curve", () => {
  expect(pointInWidestGap(parsePoints("0.2,0.2"))).toEqual([expect.closeTo(0.6), expect.closeTo(0.6)]);
});
