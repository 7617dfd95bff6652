import { type Executor, runEach } from "../compute/task";
import { createFits } from "../formats/fits-writer";
import type { Card, Rect, RowOrder, Size } from "../formats/image";
import { areaOf } from "../imaging/rect";
import { sum } from "../imaging/statistics";
import { planRegions, tileSizeFor } from "./combine-plan";
import { type Combination, combineTask, MAP_BLOCK_PX, mapSizeOf } from "./combine-task";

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
  const inputs = planRegions(combination, { width, height }, tile, executor).map((region) => ({
    ...combination,
    region,
    tile,
  }));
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
