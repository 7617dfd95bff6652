import { createHash } from "node:crypto";
import { type Executor, runEach } from "../compute/task";
import { writeFits } from "../formats/fits-writer";
import type { Card, Size } from "../formats/image";
import { HALF_PATCH_PX, HALVES_KEYWORD, halfPatchesOf, halvesFileOf } from "../imaging/half-patches";
import { blankImage } from "../imaging/planes";
import { pasteTile } from "../imaging/tiling";
import { diskPath } from "../paths";
import { tileSizeFor } from "./combine-plan";
import { type Combination, combineTask } from "./combine-task";

/**
 * Stacks a few patches from alternate frames, so that both halves span the night, and writes them to the folder. Gives
 * the card that names the file.
 */
export async function writeHalfStacks(
  combination: Combination,
  size: Size,
  folder: string,
  executor: Executor,
): Promise<Card[]> {
  const { layers, planes } = combination;
  const patches = halfPatchesOf(size);
  if (layers.length < 2 || patches.length === 0) return [];
  const halves = blankImage(patches.length * HALF_PATCH_PX, 2 * HALF_PATCH_PX, planes);
  const inputs = [0, 1].flatMap((half) => {
    const own = layers.filter((_, index) => index % 2 === half);
    return patches.map((region) => ({ ...combination, layers: own, region, tile: tileSizeFor(layers.length) }));
  });
  await runEach(executor, combineTask, inputs, ({ pixels }, input) => {
    const index = inputs.indexOf(input);
    const [x, y] = [index % patches.length, Math.floor(index / patches.length)].map((cell) => cell * HALF_PATCH_PX);
    const at = { ...input.region, x, y };
    pasteTile(halves, { ...at, planes, data: pixels }, at, at);
  });
  const value = createHash("sha256").update(halves.data).digest("hex").slice(0, 16);
  const cards = [{ keyword: HALVES_KEYWORD, value, comment: "Names the half-stacks that check denoising" }];
  writeFits(diskPath(folder, String(halvesFileOf(cards))), halves, []);
  return cards;
}
