import { expect, it } from "vitest";
import { reduceImage } from "./reduce";

it("averages blocks, ragged edges too, without the pixels that have no data", () => {
  const none = Number.NaN;
  const image = { width: 5, height: 2, planes: 1, data: Float32Array.of(1, 3, none, none, 8, 5, none, none, none, 4) };
  expect(reduceImage(image, 3)).toEqual({ width: 3, height: 1, planes: 1, data: Float32Array.of(3, none, 6) });
  expect(reduceImage(image, 5)).toEqual(image);
});
