// Renders a region of a filter's result, tile by tile. The tiles depend on the image alone, so any region has the
// pixels that it has in the whole.
import { setImmediate as nextTurn } from "node:timers/promises";
import { createInlineExecutor, type Executor, type Task } from "../../compute/task";
import { mapRect } from "../../formats/geometry/affine";
import type { Image, Rect, Size } from "../../formats/image";
import { cropImage } from "../../imaging/geometry";
import { grow, intersect, tilesOf, wholeOf } from "../../imaging/rect";
import { assembleTiles, cutTile, evenTiles, restoreHoles, vectorMargin } from "../../imaging/tiling";
import { type Connected, type Filter, Finished, MASK, type Place } from "./contract";
import { maskOutputs } from "./mask";
import type { Planned } from "./plan";
import { remember } from "./remember";

/** Small enough that a cancel is soon heard, and large enough that setting up for each costs nothing. */
const PLAIN_TILE: Size = { width: 1024, height: 1024 };

export type Engine = { executor: Executor; signal: AbortSignal; onProgress?(fraction: number): void };

type RenderInput = { tile: Image; plan: unknown; place: Place };

export function renderTask(filter: Filter): Task<RenderInput, Image[]> {
  return {
    name: `render ${filter.name}`,
    run: async ({ tile, plan, place }) => [(await filter.render?.(tile, plan, place)) ?? tile].flat(),
  };
}

function hasHoles({ data }: Image): boolean {
  return data.includes(Number.NaN);
}

/** Which tiles make a region, and what each of them reads. */
function layTiles(
  { filter, plan, move }: Planned,
  input: Size,
  region: Rect,
  scale: number,
): Pick<Place, "rect" | "from">[] {
  const marginPx = filter.marginPx?.(plan, scale) ?? 0;
  if (marginPx > 0 && !move) {
    const touched = evenTiles(input).filter((rect) => intersect(rect, region));
    return touched.map((rect) => ({ rect, from: grow(rect, vectorMargin(marginPx)) }));
  }
  return tilesOf(region, filter.tilePx ? { width: filter.tilePx, height: filter.tilePx } : PLAIN_TILE).flatMap(
    (tile) => {
      const rect = intersect(tile, region);
      const from = rect && (move ? intersect(grow(mapRect(move.toInput, rect), marginPx), wholeOf(input)) : rect);
      return rect && from ? { rect, from } : [];
    },
  );
}

/** How many tiles to work on at once, within the memory budget. */
export function affordableSlots({ slots, memoryPerSlotBytes }: Executor, tileBytes: number): number {
  const affordable = Math.floor((slots * memoryPerSlotBytes) / tileBytes);
  // One more tile than slots is in flight, which a spare thread would take up.
  return affordable < slots ? Math.max(0, affordable - 1) : slots;
}

async function renderTiles(
  planned: Planned,
  [image, ...others]: Connected<Image>[],
  region: Rect,
  scale: number,
  { executor, signal, onProgress }: Engine,
): Promise<Image[]> {
  const { filter, plan, move } = planned;
  const fill = filter.fill && remember(image, hasHoles) ? filter.fill(plan) : [];
  const size = { width: image.width, height: image.height };
  const tiles = layTiles(planned, size, region, scale);
  const [task, threads] = [renderTask(filter), filter.threaded ? executor : createInlineExecutor()];
  const slots = affordableSlots(threads, filter.tileBytes?.(plan) || 1);
  let done = 0;
  const results = await assembleTiles(region, tiles, slots, async ({ rect, from }) => {
    // Lets a cancel, or a more urgent preview, be heard.
    await nextTurn();
    signal.throwIfAborted();
    const place = { rect, from, size, scale, others: others.map((other) => ({ ...other, ...cutTile(other, from) })) };
    const images = await threads.run(task, { tile: cutTile(image, from, fill), plan, place });
    onProgress?.(++done / tiles.length);
    return { images, at: move ? rect : from };
  });
  if (fill.length > 0) for (const result of results) restoreHoles(result, cropImage(image, region));
  return results;
}

/** An image for each output. `inputs` are whole; with a `scale` below 1 they are sketches, and `region` is of those. */
export async function renderRegion(
  planned: Planned,
  inputs: Connected<Image>[],
  region: Rect,
  scale: number,
  engine: Engine,
): Promise<Image[]> {
  const { plan } = planned;
  const images = inputs.filter(({ port }) => port !== MASK.name);
  const mask = inputs.find(({ port }) => port === MASK.name);
  if (plan === null) return [cropImage(images[0], region)];
  const outputs =
    plan instanceof Finished
      ? plan.images.map((image) => cropImage(image, region))
      : await renderTiles(planned, images, region, scale, engine);
  return mask ? maskOutputs(cropImage(images[0], region), outputs, cropImage(mask, region)) : outputs;
}
