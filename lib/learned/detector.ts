// Finds stars that are too faint or too trailed for the classical search, among hot pixels and cosmic rays.
import type { Image } from "../formats/image";
import { cutTile } from "../imaging/tiling";
import type { Point } from "../imaging/transform";
import { measureGrain } from "./grain";
import { GRID_PX, toSigmas } from "./restore";
import { runModel } from "./runtime";

/** `chance` is how likely the model holds it to be a star. */
export type Candidate = Point & { chance: number };

/** The model answers in quarter logits, counted from a chance of 2%. */
const chanceOf = (answer: number): number => 1 / (1 + Math.exp(4 - 4 * answer));
/** It marks this many pixels for a star, spread out as far as it is unsure of the place. */
const MARKED_PIXELS = 9;
const APART_PX = 3;
/** Beyond the edge the picture is mirrored, where half a star looks like a whole one. */
const RIM_PX = 4;

function peakAt({ width, data }: Image, x: number, y: number): Candidate | undefined {
  const centre = y * width + x;
  let [total, near, sumX, sumY] = [0, 0, 0, 0];
  for (let dy = -APART_PX; dy <= APART_PX; dy++) {
    for (let dx = -APART_PX; dx <= APART_PX; dx++) {
      const at = centre + dy * width + dx;
      if (data[at] > data[centre] || (data[at] === data[centre] && at < centre)) return undefined;
      const weight = chanceOf(data[at]);
      total += weight;
      if (dx * dx + dy * dy <= 5) near += weight;
      sumX += weight * dx;
      sumY += weight * dy;
    }
  }
  return { x: x + sumX / total, y: y + sumY / total, chance: near / MARKED_PIXELS };
}

/** In a mono image, the likeliest first. */
export async function findCandidates(image: Image, leastChance: number): Promise<Candidate[]> {
  const { skies, sigmas } = measureGrain(image);
  const [width, height] = [image.width, image.height].map((side) => GRID_PX * Math.ceil(side / GRID_PX));
  const input = cutTile(image, { x: 0, y: 0, width, height }, skies);
  toSigmas(input.data, input.data, skies[0], sigmas[0]);
  const { output } = await runModel("detector", input);
  const least = 1 + Math.log(leastChance / 3) / 4;
  const found: Candidate[] = [];
  for (let y = RIM_PX; y < image.height - RIM_PX; y++) {
    for (let x = RIM_PX; x < image.width - RIM_PX; x++) {
      const peak = output.data[y * width + x] > least && peakAt(output, x, y);
      if (peak && peak.chance > leastChance) found.push(peak);
    }
  }
  return found.sort((a, b) => b.chance - a.chance);
}
