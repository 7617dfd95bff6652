import { expect, it } from "vitest";
import { confined, fitted, placeOf, tilesInSight, zoomed } from "./viewport";

const picture = { width: 6000, height: 4000 };
const stage = { width: 600, height: 600 };
const tilesAt = (view) => tilesInSight(picture, placeOf(view, picture, stage), stage, 1);

it("zooms about the pointer", () => {
  const place = placeOf(zoomed(fitted(picture, stage), 2, { x: 1000, y: 500 }, 0.1), picture, stage);
  expect([place.x + 2 * 1000, place.y + 2 * 500]).toEqual([100, 150]);
});

it("loads no tile when fitted, and at 100% only those in sight", () => {
  expect(tilesAt(fitted(picture, stage))).toEqual([]);
  const corner = tilesAt(confined({ x: 9999, y: 9999, zoom: 1 }, picture, stage));
  expect(corner.map(({ x, y }) => `${x},${y}`)).toEqual(["10,6", "11,6", "10,7", "11,7"]);
  expect(corner[3]).toMatchObject({ factor: 1, place: { x: 232, y: 184, width: 368, height: 416 } });
});
