import { expect, it } from "vitest";
import { coveredCard } from "../frames/covered-area";
import { crop } from "./crop";
import { finish } from "./test-images";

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
