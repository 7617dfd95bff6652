import { createInlineExecutor, type Executor, runEach, type Task } from "../compute/task";
import type { Image, Rect, Size } from "../formats/image";
import { blankImage, planesOf } from "./planes";
import { grow, intersect, relativeTo, tilesOf, wholeOf } from "./rect";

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

/** Copies `part` of a tile that lies `at` that place into the image, as far as the image goes. */
export function pasteTile(image: Image, tile: Image, at: Rect, part: Rect): void {
  const { x, y, width, height } = intersect(part, wholeOf(image)) ?? { ...part, height: 0 };
  for (let plane = 0; plane < image.planes; plane++) {
    for (let row = y; row < y + height; row++) {
      const from = (plane * tile.height + row - at.y) * tile.width + x - at.x;
      image.data.set(tile.data.subarray(from, from + width), (plane * image.height + row) * image.width + x);
    }
  }
}

/** Adding zero times the original puts its holes back. */
export function restoreHoles({ data }: Image, original: Image): void {
  for (let i = 0; i < data.length; i++) data[i] += 0 * original.data[i];
}

/** Kernels work on whole vectors, so a tile's sides, with both margins, are multiples of 8. */
export function vectorMargin(marginPx: number): number {
  return 4 * Math.ceil(marginPx / 4);
}

/** Tiles of one size that cover the image with little to spare. */
export function evenTiles(image: Size): Rect[] {
  const [width, height] = [image.width, image.height].map(
    (side) => 8 * Math.ceil(side / Math.ceil(side / LARGEST_TILE_PX) / 8),
  );
  return tilesOf(wholeOf(image), { width, height });
}

/** Makes `region` of one or more images from the `rect` of each tile. `render` says where the images that it gives lie. */
export async function assembleTiles<Tile extends { rect: Rect }>(
  region: Rect,
  tiles: Tile[],
  slots: number,
  render: (tile: Tile) => Promise<{ images: Image[]; at: Rect }>,
): Promise<Image[]> {
  const results: Image[] = [];
  const local = { ...createInlineExecutor(), slots };
  await runEach(local, { name: "tile", run: render }, tiles, ({ images, at }, { rect }) => {
    for (const [index, image] of images.entries()) {
      results[index] ??= blankImage(region.width, region.height, image.planes);
      pasteTile(results[index], image, relativeTo(at, region), relativeTo(rect, region));
    }
  });
  return results;
}

/** Runs a task over the image tile by tile on the executor. The grid depends on the image alone. */
export async function filterInTiles<Settings>(
  image: Image,
  task: TileTask<Settings>,
  settings: Settings,
  { marginPx, fill, executor }: { marginPx: number; fill: number[]; executor: Executor },
): Promise<Image> {
  const hasHoles = image.data.includes(Number.NaN);
  const tiles = evenTiles(image).map((rect) => ({ rect, at: grow(rect, vectorMargin(marginPx)) }));
  const [result] = await assembleTiles(wholeOf(image), tiles, executor.slots, async ({ at }) => {
    const tile = cutTile(image, at, hasHoles ? fill : []);
    return { images: [{ ...tile, ...(await executor.run(task, { tile, settings })) }], at };
  });
  if (hasHoles) restoreHoles(result, image);
  return result;
}
