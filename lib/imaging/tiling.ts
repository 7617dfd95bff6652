import { type Executor, runEach, type Task } from "../compute/task";
import type { Image, Rect } from "../formats/image";
import { blankImage } from "./planes";
import { tilesOf, wholeOf } from "./rect";

/** A part of an image with a margin, and no holes. The result has the same shape. */
export type TileInput<Settings> = { tile: Image; settings: Settings };
export type TileTask<Settings> = Task<TileInput<Settings>, { data: Float32Array }>;

const LARGEST_TILE_PX = 560;

function reflect(at: number, length: number): number {
  const period = Math.max(1, 2 * (length - 1));
  const folded = Math.abs(at) % period;
  return folded < length ? folded : period - folded;
}

/** `rect` of each plane, mirrored beyond the image's edges, with `fill` where there is no data. */
export function cutTile(image: Image, rect: Rect, fill: number[]): Image {
  const tile = blankImage(rect.width, rect.height, image.planes);
  const [source, target] = [image.data, tile.data];
  const columns = Int32Array.from({ length: rect.width }, (_, x) => reflect(rect.x + x, image.width));
  for (let plane = 0, at = 0; plane < image.planes; plane++) {
    const blank = fill[plane];
    for (let y = 0; y < rect.height; y++) {
      const row = (plane * image.height + reflect(rect.y + y, image.height)) * image.width;
      for (let x = 0; x < columns.length; x++) {
        const value = source[row + columns[x]];
        target[at++] = Number.isNaN(value) ? blank : value;
      }
    }
  }
  return tile;
}

function paste(result: Image, original: Image, data: Float32Array, rect: Rect, marginPx: number): void {
  const [width, height] = [Math.min(rect.width, result.width - rect.x), Math.min(rect.height, result.height - rect.y)];
  const [pitch, rows] = [rect.width + 2 * marginPx, rect.height + 2 * marginPx];
  const [source, target] = [original.data, result.data];
  for (let plane = 0; plane < result.planes; plane++) {
    for (let y = 0; y < height; y++) {
      const from = (plane * rows + y + marginPx) * pitch + marginPx;
      const to = (plane * result.height + rect.y + y) * result.width + rect.x;
      // Adding zero times the original puts its holes back.
      for (let x = 0; x < width; x++) target[to + x] = data[from + x] + 0 * source[to + x];
    }
  }
}

/** Runs a filter over the image tile by tile on the executor. The grid depends on the image alone. */
export async function filterInTiles<Settings>(
  image: Image,
  task: TileTask<Settings>,
  settings: Settings,
  { marginPx, fill, executor }: { marginPx: number; fill: number[]; executor: Executor },
): Promise<Image> {
  const margin = 4 * Math.ceil(marginPx / 4);
  const [width, height] = [image.width, image.height].map(
    (side) => 8 * Math.ceil(side / Math.ceil(side / LARGEST_TILE_PX) / 8),
  );
  const places = new WeakMap<object, Rect>();
  function* inputs(): Generator<TileInput<Settings>> {
    for (const rect of tilesOf(wholeOf(image), { width, height })) {
      const padded = { x: rect.x - margin, y: rect.y - margin, width: width + 2 * margin, height: height + 2 * margin };
      const input = { tile: cutTile(image, padded, fill), settings };
      places.set(input, rect);
      yield input;
    }
  }
  const result = blankImage(image.width, image.height, image.planes);
  await runEach(executor, task, inputs(), ({ data }, input) => {
    const rect = places.get(input);
    if (rect) paste(result, image, data, rect, margin);
  });
  return result;
}
