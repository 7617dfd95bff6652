import { type Executor, runEach, type Task } from "../compute/task";
import type { Image, Rect } from "../formats/image";
import { blankImage, planesOf } from "./planes";
import { tilesOf, wholeOf } from "./rect";

/** A part of an image with a margin, and no holes. The result has the same shape. */
export type TileInput<Settings> = { tile: Image; settings: Settings };
export type TileTask<Settings> = Task<TileInput<Settings>, { data: Float32Array }>;

const LARGEST_TILE_PX = 560;

export function reflect(at: number, length: number): number {
  const period = Math.max(1, 2 * (length - 1));
  const folded = Math.abs(at) % period;
  return folded < length ? folded : period - folded;
}

/** `rect` of each plane, mirrored beyond the image's edges, with `fill` where there is no data. */
export function cutTile(image: Image, rect: Rect, fill: number[] = []): Image {
  const { x, width, height } = rect;
  const tile = blankImage(width, height, image.planes);
  const first = Math.min(width, Math.max(0, -x));
  const end = Math.max(first, Math.min(width, image.width - x));
  for (let row = 0; row < image.planes * height; row++) {
    const from =
      (Math.floor(row / height) * image.height + reflect(rect.y + (row % height), image.height)) * image.width;
    tile.data.set(image.data.subarray(from + x + first, from + x + end), row * width + first);
    for (let i = 0; i < first; i++) tile.data[row * width + i] = image.data[from + reflect(x + i, image.width)];
    for (let i = end; i < width; i++) tile.data[row * width + i] = image.data[from + reflect(x + i, image.width)];
  }
  for (const [plane, blank] of fill.entries()) fillHoles(planesOf(tile)[plane], blank);
  return tile;
}

function fillHoles(pixels: Float32Array, blank: number): void {
  for (let i = 0; i < pixels.length; i++) if (Number.isNaN(pixels[i])) pixels[i] = blank;
}

function paste(result: Image, data: Float32Array, rect: Rect, marginPx: number): void {
  const [width, height] = [Math.min(rect.width, result.width - rect.x), Math.min(rect.height, result.height - rect.y)];
  const [pitch, rows] = [rect.width + 2 * marginPx, rect.height + 2 * marginPx];
  for (let plane = 0; plane < result.planes; plane++) {
    for (let y = 0; y < height; y++) {
      const from = (plane * rows + y + marginPx) * pitch + marginPx;
      result.data.set(data.subarray(from, from + width), (plane * result.height + rect.y + y) * result.width + rect.x);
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
  const hasHoles = image.data.includes(Number.NaN);
  const places = new WeakMap<object, Rect>();
  function* inputs(): Generator<TileInput<Settings>> {
    for (const rect of tilesOf(wholeOf(image), { width, height })) {
      const padded = { x: rect.x - margin, y: rect.y - margin, width: width + 2 * margin, height: height + 2 * margin };
      const input = { tile: cutTile(image, padded, hasHoles ? fill : []), settings };
      places.set(input, rect);
      yield input;
    }
  }
  const result = blankImage(image.width, image.height, image.planes);
  await runEach(executor, task, inputs(), ({ data }, input) => {
    const rect = places.get(input);
    if (rect) paste(result, data, rect, margin);
  });
  // Adding zero times the original puts its holes back.
  if (hasHoles) for (let i = 0; i < result.data.length; i++) result.data[i] += 0 * image.data[i];
  return result;
}
