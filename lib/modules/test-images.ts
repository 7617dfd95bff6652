// For tests: images with a known answer, taken through one finishing step.
import { join } from "node:path";
import { writeFits } from "../formats/fits-writer";
import type { Card, Image, Size } from "../formats/image";
import { readImage } from "../formats/reader";
import { scratchFolder } from "../formats/test-files";
import { Random } from "../frames/simulator/random";
import type { Point } from "../imaging/transform";
import type { Module } from "./module";
import { runModule, type StepResult } from "./test-steps";

export const SKY = 0.02;
export const NOISE = 1e-4;

export function imageOf(
  { width, height }: Size,
  planes: number,
  at: (x: number, y: number, plane: number) => number,
): Image {
  const data = Float32Array.from({ length: width * height * planes }, (_, i) =>
    at(i % width, Math.floor(i / width) % height, Math.floor(i / (width * height))),
  );
  return { width, height, planes, data };
}

/** Sky, noise and a Moffat star in every 40 px square, whose flux `colour` gives for each plane. */
export function starField(
  size: Size,
  colour: number[],
  extra: (x: number, y: number, plane: number) => number = () => 0,
  fwhmPx: number = 3.5,
): { image: Image; stars: Point[] } {
  const random = new Random(3, "field");
  const columns = Math.ceil(size.width / 40);
  const stars = Array.from({ length: columns * Math.ceil(size.height / 40) }, (_, i) => ({
    x: 40 * (i % columns) + random.uniform(16, 24),
    y: 40 * Math.floor(i / columns) + random.uniform(16, 24),
    flux: random.uniform(0.1, 0.6),
  }));
  const alphaSquared = fwhmPx ** 2 / (4 * (2 ** 0.25 - 1));
  const image = imageOf(size, colour.length, (x, y, plane) => {
    const star = stars[Math.floor(y / 40) * columns + Math.floor(x / 40)];
    const profile = (3 / (Math.PI * alphaSquared)) * (1 + ((x - star.x) ** 2 + (y - star.y) ** 2) / alphaSquared) ** -4;
    return SKY + NOISE * random.normal() + colour[plane] * star.flux * profile + extra(x, y, plane);
  });
  return { image, stars };
}

export function saved(image: Image, cards: Card[] = []): string {
  const path = join(scratchFolder(), "input.fits");
  writeFits(path, image, cards);
  return path;
}

export async function finish(
  module: Module,
  image: Image,
  given: Record<string, unknown> = {},
  cards: Card[] = [],
): Promise<StepResult & { image: Image; cards: Card[] }> {
  const step = await runModule(module, { [module.inputs[0].name]: saved(image, cards) }, given);
  return { ...step, ...(await readImage(step.path)) };
}

export function valueAt({ width, height, data }: Image, { x, y }: Point, plane: number = 0): number {
  return data[(plane * height + Math.round(y)) * width + Math.round(x)];
}
