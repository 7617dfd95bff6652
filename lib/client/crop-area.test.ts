import { expect, it } from "vitest";
import { anchorOf, marginsBetween, marginsOf } from "./crop-area";

it("turns a drag in any direction into margins, and stops at the picture's edge", () => {
  expect(marginsBetween({ x: 70.004, y: 120 }, { x: 10, y: 25 })).toEqual({ left: 10, top: 25, right: 30, bottom: 0 });
});

it("moves a corner that is grabbed, and otherwise starts a new rectangle", () => {
  const margins = { left: 10, top: 20, right: 30, bottom: 5 };
  const reach = { x: 2, y: 2 };
  expect(anchorOf({ x: 69, y: 21 }, margins, reach)).toEqual({ x: 10, y: 95 });
  expect(anchorOf({ x: 69, y: 50 }, margins, reach)).toEqual({ x: 69, y: 50 });
});

it("shows what was set, or else what the run chose", () => {
  const decisions = ["left", "top"].map((parameter) => ({ parameter, value: 3 }));
  expect(marginsOf({ parameters: { left: 0, top: "auto" }, decisions })).toEqual({
    left: 0,
    top: 3,
    right: 0,
    bottom: 0,
  });
});

it("shows the frame around a subject for as long as it is up to date", () => {
  const step = { parameters: { left: 2 }, decisions: [{ parameter: "frame", value: [10, 20, 30, 40] }] };
  expect(marginsOf({ ...step, status: "completed" })).toEqual({ left: 10, top: 20, right: 30, bottom: 40 });
  expect(marginsOf({ ...step, status: "pending" })).toEqual({ left: 2, top: 0, right: 0, bottom: 0 });
});
