import type { Executor } from "../compute/task";
import { type Rect, SAMPLE_BYTES, type Size } from "../formats/image";
import { READ_CALL_BYTES } from "../formats/region";
import { areaOf, wholeOf } from "../imaging/rect";
import { sum } from "../imaging/statistics";
import { type Combination, tileStackBytes } from "./combine-task";
import { type Layer, sourceRectOf } from "./frame-tile";
import { masterRegions } from "./frame-window";

/** Larger regions read hardly any less, and every fresh page of memory costs a fault. */
const COMFORTABLE_BYTES = 192 * 2 ** 20;
/** What a frame's stars, sky and recipe occupy in the threads' heaps, until they are collected. */
const BOOKKEEPING_BYTES_PER_FRAME = 256 * 2 ** 10;
/** Enough regions that no thread is left working alone for long at the end. */
const REGIONS_PER_SLOT = 8;
const SMALLEST_WORTHWHILE_PX = 2 ** 16;
const LARGEST_REGION_PX = 2 ** 20;

/** A job for another machine fetches about this much where that costs little, and a stack is cut into about this many. */
const JOB_BYTES = 2 ** 30;
const JOBS = 128;
/** Halves that fetch this much more between them than the whole does are not worth having. */
const MOST_REFETCH = 1.25;

/** Depends on the frames alone, so that the bytes of a result do not depend on threads or memory. */
export function tileSizeFor(frames: number): Size {
  if (frames <= 64) return { width: 128, height: 64 };
  if (frames <= 1200) return { width: 64, height: 64 };
  return frames <= 4000 ? { width: 32, height: 32 } : { width: 16, height: 16 };
}

type Estimate = { region: Rect; heldBytes: number; readBytes: number };

function estimate({ layers, planes }: Combination, region: Rect, tile: Size): Estimate {
  const padded = { ...region, width: Math.max(region.width, tile.width), height: Math.max(region.height, tile.height) };
  const requests = layers.flatMap((layer) => {
    const rect = sourceRectOf(layer, padded);
    return rect ? { source: layer.source, rect } : [];
  });
  const reads = [...requests.map(({ source, rect }) => ({ layout: source.layout, rect })), ...masterRegions(requests)];
  // The result is held in kernel memory, on its way out, and while it is written.
  let heldBytes = 3 * 4 * planes * areaOf(region) + tileStackBytes(tile, layers.length, planes);
  let readBytes = 0;
  for (const { layout, rect } of reads) {
    const size = SAMPLE_BYTES[layout.sample];
    heldBytes += layout.planes * areaOf(rect) * size;
    readBytes += layout.planes * rect.height * Math.min(layout.width * size, rect.width * size + READ_CALL_BYTES);
  }
  return { region, heldBytes, readBytes };
}

/** The two halves of a region, cut between tiles across one side. None where it is a single tile long. */
function halves(region: Rect, tile: Size, side: "width" | "height"): Rect[] {
  const cut = Math.floor(Math.ceil(region[side] / tile[side]) / 2) * tile[side];
  if (cut === 0) return [];
  const start = side === "width" ? "x" : "y";
  return [
    { ...region, [side]: cut },
    { ...region, [start]: region[start] + cut, [side]: region[side] - cut },
  ];
}

/** Workers fetch whole rows, so upright frames are cut only into bands. Each worker then divides by its own memory. */
export function planJobs({ layers }: Combination, size: Size, tile: Size, cacheBytes: number): Rect[] {
  const largestArea = Math.max(SMALLEST_WORTHWHILE_PX, areaOf(size) / JOBS);
  const rowBytes = ({ source: { layout } }: Layer): number =>
    layout.planes * layout.width * SAMPLE_BYTES[layout.sample];
  const fetched = (region: Rect): number =>
    sum(layers.map((layer) => (sourceRectOf(layer, region)?.height ?? 0) * rowBytes(layer)));
  function divide(region: Rect): Rect[] {
    const bytes = fetched(region);
    if (bytes <= Math.min(JOB_BYTES, cacheBytes) && areaOf(region) <= largestArea) return [region];
    const [cheapest] = (["height", "width"] as const)
      .map((side) => halves(region, tile, side))
      .filter((parts) => parts.length > 0)
      .map((parts) => ({ parts, bytes: sum(parts.map(fetched)) }))
      .sort((a, b) => a.bytes - b.bytes);
    // A job too large for a worker's cache is halved at a higher price, but not if each half fetches nearly as much.
    const isWorthIt = cheapest && cheapest.bytes <= bytes * (bytes > cacheBytes ? 1.8 : MOST_REFETCH);
    return isWorthIt ? cheapest.parts.flatMap(divide) : [region];
  }
  return divide(wholeOf(size));
}

/**
 * Halves the result until each region fits a thread's memory, each time in the direction that reads less.
 * Upright frames end up in bands, and turned ones in squares.
 */
export function planRegions(combination: Combination, size: Size | Rect, tile: Size, executor: Executor): Rect[] {
  const stackBytes = tileStackBytes(tile, combination.layers.length, combination.planes);
  const { memoryPerSlotBytes, slots } = executor;
  const bookkeeping = Math.min(
    memoryPerSlotBytes / 2,
    (BOOKKEEPING_BYTES_PER_FRAME * combination.layers.length) / slots,
  );
  const roomBytes = Math.min(memoryPerSlotBytes - bookkeeping, COMFORTABLE_BYTES + 4 * stackBytes);
  const share = areaOf(size) / (REGIONS_PER_SLOT * slots);
  const largestArea = Math.min(LARGEST_REGION_PX, Math.max(SMALLEST_WORTHWHILE_PX, 1.2 * share));
  const cost = (parts: Estimate[]): number => sum(parts.map(({ heldBytes, readBytes }) => heldBytes + readBytes));

  function divide({ region, heldBytes }: Estimate): Rect[] {
    if (heldBytes <= roomBytes && areaOf(region) <= largestArea) return [region];
    const [cheapest] = (["height", "width"] as const)
      .map((side) => halves(region, tile, side).map((half) => estimate(combination, half, tile)))
      .filter((parts) => parts.length > 0)
      .sort((a, b) => cost(a) - cost(b));
    return cheapest ? cheapest.flatMap(divide) : [region];
  }
  return divide(estimate(combination, { x: 0, y: 0, ...size }, tile));
}
