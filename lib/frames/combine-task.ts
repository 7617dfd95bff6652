import { allocate, bytesAt, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Task } from "../compute/task";
import type { Rect, Size } from "../formats/image";
import { areaOf, enclose, relativeTo, tilesOf } from "../imaging/rect";
import { createCombiner, type Rejection } from "../imaging/rejection";
import { blankTrails } from "../imaging/trails";
import type { Tile } from "../imaging/warp";
import { type Layer, renderTile, sourceRectOf } from "./frame-tile";
import { type FrameWindow, loadWindow, prepareWindows, type WindowRequest } from "./frame-window";

export type Combination = {
  layers: Layer[];
  planes: number;
  rejection: Rejection;
  /** Added to each plane of the result. */
  pedestals: number[];
  mapRejections: boolean;
  /** Needs layers whose sky is at zero. */
  removeTrails?: boolean;
};

export type CombineInput = Combination & { region: Rect; tile: Size };

export type CombineOutput = {
  /** The region's planes, one after the other. */
  pixels: Float32Array;
  /** For each block of MAP_BLOCK_PX squared, the values rejected in it. */
  rejected: Uint16Array;
  valuesSeen: number;
};

export const MAP_BLOCK_PX = 2;

/** Frames whose tiles lay a power of two apart would fight over the same cache sets. */
const CACHE_LINE_BYTES = 64;

export function mapSizeOf({ width, height }: Size): Size {
  return { width: Math.ceil(width / MAP_BLOCK_PX), height: Math.ceil(height / MAP_BLOCK_PX) };
}

export function tileStackBytes(tile: Size, frames: number, planes: number): number {
  return (areaOf(tile) * 4 + CACHE_LINE_BYTES) * frames * planes;
}

/** What each layer must read for these tiles. Null where it misses them all. */
export function windowRequests(layers: Layer[], tiles: Rect[]): (WindowRequest | null)[] {
  return layers.map((layer) => {
    const rects = tiles.flatMap((tile) => sourceRectOf(layer, tile) ?? []);
    return rects.length ? { source: layer.source, rect: rects.reduce(enclose) } : null;
  });
}

function loadWindows(layers: Layer[], tiles: Rect[]): (FrameWindow | null)[] {
  const requests = windowRequests(layers, tiles);
  const load = prepareWindows(requests.filter((request) => request !== null));
  return requests.map((request) => request && load(request));
}

/** Returns a function that takes a layer's `minus` from its rendered tile. */
function prepareSubtraction(
  layers: Layer[],
  tiles: Rect[],
  planes: number,
): (layer: Layer, rect: Rect, slot: Tile) => void {
  const requests = windowRequests(
    layers.flatMap(({ minus }) => minus ?? []),
    tiles,
  ).filter((request) => request !== null);
  if (!layers.some(({ minus }) => minus)) return () => {};
  const window = requests[0] && loadWindow({ ...requests[0], rect: requests.map(({ rect }) => rect).reduce(enclose) });
  const address = allocate(tileStackBytes(tiles[0], 1, planes));
  return ({ minus }, rect, slot) => {
    if (!minus) return;
    const length = areaOf(slot);
    renderTile(minus, window ?? null, rect, { ...slot, address, planeBytes: 4 * length });
    for (let plane = 0; plane < planes; plane++) {
      const pixels = floatsAt(slot.address + plane * slot.planeBytes, length);
      const taken = floatsAt(address + 4 * plane * length, length);
      for (let at = 0; at < length; at++) pixels[at] -= taken[at];
    }
  };
}

/** Holds the stored samples of every frame for the region, and works through it a tile at a time. */
function combineRegion({
  layers,
  planes,
  rejection,
  pedestals,
  mapRejections,
  removeTrails,
  region,
  tile,
}: CombineInput): CombineOutput {
  const tiles = tilesOf(region, tile);
  const windows = loadWindows(layers, tiles);
  const subtract = prepareSubtraction(layers, tiles, planes);
  const stack = allocate(tileStackBytes(tile, layers.length, planes));
  const frameBytes = tileStackBytes(tile, 1, 1);
  const planeBytes = frameBytes * layers.length;
  const { width, height } = tile;
  const slots = layers.map((_, index) => ({ width, height, address: stack + index * frameBytes, planeBytes, planes }));
  const combinerFor = (plane: number, rule: Rejection = rejection): ReturnType<typeof createCombiner> =>
    createCombiner(
      rule,
      layers.map(({ weight, noise }) => ({ weight, noise: noise[plane] })),
      areaOf(tile),
    );
  const combiners = Array.from({ length: planes }, (_, plane) => combinerFor(plane));
  const middle = planes >> 1;
  const firstLook = removeTrails ? combinerFor(middle, { ...rejection, method: "median" }) : undefined;
  const planeLength = areaOf(region);
  const result = allocate(planeLength * planes * 4);
  const map = mapSizeOf(region);
  const mapBytes = mapRejections ? 2 * areaOf(map) : 0;
  const rejected = allocate(mapBytes);
  bytesAt(rejected, mapBytes).fill(0);
  let valuesSeen = 0;

  for (const rect of tiles) {
    layers.forEach((layer, index) => {
      renderTile(layer, windows[index], rect, slots[index]);
      subtract(layer, rect, slots[index]);
    });
    const seen = firstLook?.(stack + middle * planeBytes, frameBytes);
    if (seen)
      blankTrails(
        slots,
        layers.map(({ noise }) => noise[middle]),
        middle,
        seen.result,
      );
    const place = relativeTo(rect, region);
    place.width = Math.min(place.width, region.width - place.x);
    place.height = Math.min(place.height, region.height - place.y);
    combiners.forEach((combine, plane) => {
      const combined = combine(stack + plane * planeBytes, frameBytes);
      kernels().subtractPlane(combined.result, tile.width, tile.height, -(pedestals[plane] ?? 0), 0, 0);
      const target = result + 4 * (plane * planeLength + place.y * region.width + place.x);
      kernels().copyRows(combined.result, tile.width * 4, target, region.width * 4, place.width * 4, place.height);
      if (!mapRejections) return;
      const block = rejected + (2 * (place.y * map.width + place.x)) / MAP_BLOCK_PX;
      const [{ coverage }, { kept }] = [seen ?? combined, combined];
      valuesSeen += kernels().tallyRejections(
        coverage,
        kept,
        tile.width * 4,
        place.width,
        place.height,
        block,
        map.width * 2,
      );
    });
  }
  const pixels = floatsAt(result, planeLength * planes).slice();
  return { pixels, rejected: new Uint16Array(bytesAt(rejected, mapBytes).slice().buffer), valuesSeen };
}

export const combineTask: Task<CombineInput, CombineOutput> = {
  name: "combine",
  run: (input) => withScratch(() => combineRegion(input)),
};
