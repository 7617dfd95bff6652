// Tries both denoisers on the half-stacks that an image's stack has kept.
import type { Executor } from "../../compute/task";
import type { Image } from "../../formats/image";
import { readImage } from "../../formats/reader";
import { denoiseTask, measureLayerNoise } from "../../imaging/denoise";
import { cropImage } from "../../imaging/geometry";
import { halvesFileOf } from "../../imaging/half-patches";
import { cutTile } from "../../imaging/tiling";
import { measureGrain } from "../../learned/grain";
import { checkHalves, type HalfCheck } from "../../learned/half-check";
import { planRestoration, restoreTask } from "../../learned/restore";
import type { ImageContext } from "../filters/contract";

export type NoiseCheck = { learned: HalfCheck; wavelets: HalfCheck };

/** By file name, which is a hash of the content. A slider asks again and again. */
let last: { file: string; check: Promise<NoiseCheck | undefined> } | undefined;

async function cleanBothWays(half: Image, executor: Executor): Promise<Image[]> {
  const grain = measureGrain(half);
  const tile = cutTile(half, { x: 0, y: 0, width: half.width, height: half.height }, grain.skies);
  const settings = { noise: measureLayerNoise(tile, grain.skies), amounts: [1, 1, 1] };
  return [
    await executor.run(restoreTask, { tile, restoration: planRestoration("denoise", grain) }),
    { ...tile, ...(await executor.run(denoiseTask, { tile, settings })) },
  ];
}

async function check(path: string, executor: Executor): Promise<NoiseCheck | undefined> {
  const image = (await readImage(path).catch(() => undefined))?.image;
  if (!image) return undefined;
  const height = image.height >> 1;
  const halves = [0, height].map((y) => cropImage(image, { x: 0, y, width: image.width, height }));
  const [first, second] = await Promise.all(halves.map((half) => cleanBothWays(half, executor)));
  const [learned, wavelets] = [0, 1].map((method) => checkHalves(halves, [first[method], second[method]]));
  return learned && wavelets && { learned, wavelets };
}

/** Undefined where there are none, or where a stretch has left the image unlike them. */
export async function checkNoise({ cards, linear, executor, findKept }: ImageContext): Promise<NoiseCheck | undefined> {
  const file = linear ? halvesFileOf(cards) : undefined;
  const path = file && findKept?.(file);
  if (!file || !path) return undefined;
  if (last?.file !== file) last = { file, check: check(path, executor) };
  return last.check.catch((error: unknown) => {
    last = undefined;
    throw error;
  });
}
