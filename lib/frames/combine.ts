import { type Executor, runEach } from "../compute/task";
import { createFits } from "../formats/fits-writer";
import type { Card, Rect, RowOrder, Size } from "../formats/image";
import { areaOf, relativeTo } from "../imaging/rect";
import { sum } from "../imaging/statistics";
import { cacheBudgetBytes } from "../settings";
import { planJobs, planRegions, tileSizeFor } from "./combine-plan";
import {
  type Combination,
  type CombineInput,
  type CombineOutput,
  combineTask,
  MAP_BLOCK_PX,
  mapSizeOf,
} from "./combine-task";

export type Destination = Size & { path: string; cards: Card[]; rowOrder: RowOrder };

/** The map counts rejected values in blocks of MAP_BLOCK_PX, if the combination asks for it. */
export type CombineReport = { map: Size; rejected: Uint16Array; rejectedShare: number };

function paste(target: Uint16Array, targetWidth: number, part: Uint16Array, region: Rect): void {
  const { width } = mapSizeOf(region);
  const first = (region.y / MAP_BLOCK_PX) * targetWidth + region.x / MAP_BLOCK_PX;
  for (let y = 0; y * width < part.length; y++) {
    target.set(part.subarray(y * width, (y + 1) * width), first + y * targetWidth);
  }
}

/** The same result as the task's, for a region that may be too large for one thread. */
export async function combineInParts(input: CombineInput, executor: Executor): Promise<CombineOutput> {
  const { region: whole, planes, tile, mapRejections } = input;
  const pixels = new Float32Array(planes * areaOf(whole));
  const rejected = new Uint16Array(mapRejections ? areaOf(mapSizeOf(whole)) : 0);
  let valuesSeen = 0;
  const parts = planRegions(input, whole, tile, executor).map((region) => ({ ...input, region }));
  await runEach(executor, combineTask, parts, (output, { region }) => {
    const place = relativeTo(region, whole);
    for (let row = 0; row < planes * place.height; row++) {
      const y = Math.floor(row / place.height) * whole.height + place.y + (row % place.height);
      pixels.set(output.pixels.subarray(row * place.width, (row + 1) * place.width), y * whole.width + place.x);
    }
    paste(rejected, mapSizeOf(whole).width, output.rejected, place);
    valuesSeen += output.valuesSeen;
  });
  return { pixels, rejected, valuesSeen };
}

/** Combines the layers region by region on the executor, and writes each region to a FITS file as it arrives. */
export async function combineToFile(
  combination: Combination,
  destination: Destination,
  executor: Executor,
  onProgress: (fraction: number) => void,
): Promise<CombineReport> {
  const { path, width, height, cards, rowOrder } = destination;
  const { planes, layers, mapRejections } = combination;
  const tile = tileSizeFor(layers.length);
  const size = { width, height };
  const regions = executor.cluster
    ? planJobs(combination, size, tile, cacheBudgetBytes())
    : planRegions(combination, size, tile, executor);
  const inputs = regions.map((region) => ({ ...combination, region, tile }));
  const map = mapSizeOf(destination);
  const rejected = new Uint16Array(mapRejections ? areaOf(map) : 0);
  let done = 0;
  let valuesSeen = 0;
  const file = createFits(path, { width, height, planes }, cards, { rowOrder });
  try {
    await runEach(executor, combineTask, inputs, (output, { region }) => {
      const length = areaOf(region);
      for (let plane = 0; plane < planes; plane++) {
        file.writeRegion(plane, region, output.pixels.subarray(plane * length, (plane + 1) * length));
      }
      paste(rejected, map.width, output.rejected, region);
      valuesSeen += output.valuesSeen;
      done += length;
      onProgress(done / (width * height));
    });
  } finally {
    file.close();
  }
  return { map, rejected, rejectedShare: sum(rejected) / Math.max(1, valuesSeen) };
}
