import { describe, expect, it } from "vitest";
import { coveredCard } from "../frames/covered-area";
import { crop } from "./crop";
import { finish, imageOf, starField, valueAt } from "./test-images";

const grey = (width, height) => ({ width, height, planes: 1, data: new Float32Array(width * height).fill(0.2) });
const sizeOf = ({ image }) => [image.width, image.height];

it("keeps the edges, and says why, when an automatic crop would leave nothing", async () => {
  const result = await finish(crop, grey(60, 40), {}, [coveredCard({ x: 30, y: 4, width: 3, height: 30 })]);
  expect(sizeOf(result)).toEqual([60, 30]);
  expect(result.decisions.find(({ parameter }) => parameter === "left").value).toBe(0);
  expect(result.warnings.join()).toContain("too little of the image would be left");
});

it("lets the user's cut win over an automatic one that leaves it no room", async () => {
  const cards = [coveredCard({ x: 0, y: 0, width: 30, height: 40 })];
  expect(sizeOf(await finish(crop, grey(60, 40), { left: 50 }, cards))).toEqual([30, 40]);
});

it("passes a tiny image on", async () => {
  expect(sizeOf(await finish(crop, grey(6, 6)))).toEqual([6, 6]);
});

it("blames only the cuts that the user asked for", async () => {
  await expect(finish(crop, grey(60, 40), { top: 95, left: 10 })).rejects.toThrow(
    "Cutting 95% from the top would leave nothing of the image, which is 60×40. Cut less.",
  );
});

describe("an aspect ratio", () => {
  const ramp = imageOf({ width: 300, height: 200 }, 1, (x, y) => 1 + x + 1000 * y);

  it("keeps the middle of what the sides leave", async () => {
    const result = await finish(crop, ramp, { aspect: "1:1", left: 20 });
    expect(sizeOf(result)).toEqual([200, 200]);
    expect(valueAt(result.image, { x: 0, y: 0 })).toBe(1 + 80);
  });

  it.each([0, 90, 180, 12, -100])("is the result's after a turn by %d°", async (rotate) => {
    const { image } = await finish(crop, ramp, { aspect: "16:9", rotate });
    expect(Math.abs(image.height - (9 * image.width) / 16)).toBeLessThan(1);
    expect(image.data.every(Number.isFinite)).toBe(true);
    const middle = valueAt(image, { x: (image.width - 1) / 2, y: (image.height - 1) / 2 });
    expect(Math.abs(middle - 99_650)).toBeLessThan(1200);
  });
});

describe("a crop to the subject", () => {
  const size = { width: 960, height: 640 };
  const glow = (x, y) => 2e-6 * x + 1e-6 * y;
  const galaxyAt = (centre) => (x, y) =>
    glow(x, y) + 4e-3 * Math.exp(-(((x - centre.x) / 45) ** 2 + ((y - centre.y) / 25) ** 2));
  const frameOf = ({ decisions }) => {
    const [left, top, right, bottom] = decisions.find(({ parameter }) => parameter === "frame").value;
    return { x: (size.width * (100 + left - right)) / 200, y: (size.height * (100 + top - bottom)) / 200 };
  };

  it("centres a galaxy that lies on a gradient", async () => {
    const result = await finish(crop, starField(size, [1], galaxyAt({ x: 320, y: 400 })).image, { fit_subject: true });
    const { x, y } = frameOf(result);
    expect(Math.hypot(x - 320, y - 400)).toBeLessThan(12);
    expect(result.image.width).toBeGreaterThan(255);
    expect(result.image.width).toBeLessThan(420);
  });

  it("keeps its shape, and all of the subject, near an edge", async () => {
    const { image } = starField(size, [1], galaxyAt({ x: 800, y: 120 }));
    const result = await finish(crop, image, { fit_subject: true, aspect: "4:5" });
    expect(result.image.width / result.image.height).toBeCloseTo(0.8, 2);
    const { x, y } = frameOf(result);
    expect(Math.abs(x - 800) + 80).toBeLessThan(result.image.width / 2);
    expect(result.image.width).toBeLessThan(size.width / 2);
    expect(y - result.image.height / 2).toBeCloseTo(0, 1);
  });

  it("leaves a field of stars whole, and says so", async () => {
    const result = await finish(crop, starField(size, [1], glow).image, { fit_subject: true });
    expect([sizeOf(result), result.warnings]).toEqual([[960, 640], [expect.stringContaining("nothing to crop to")]]);
  });
});

it("keeps the key of a step that has no frame", () => {
  expect(Object.keys(crop.identity(crop.parameters.parse({}))).join()).toBe("left,top,right,bottom,rotate,flip,bin");
});
