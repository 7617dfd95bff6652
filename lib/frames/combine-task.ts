import { allocate, floatsAt, integersAt, kernels, withScratch } from "../compute/memory";
import type { Task } from "../compute/task";
import type { Rect, Size } from "../formats/image";
import { areaOf, enclose, relativeTo, tilesOf } from "../imaging/rect";
import { type Combined, createCombiner, type Rejection } from "../imaging/rejection";
import { type Layer, renderTile, sourceRectOf } from "./frame-tile";
import { type FrameWindow, prepareWindows } from "./frame-window";

export type Combination = {
  layers: Layer[];
  planes: number;
  rejection: Rejection;
  /** Added to each plane of the result. */
  pedestals: number[];
  mapRejections: boolean;
};

export type CombineInput = Combination & { region: Rect; tile: Size };

export type CombineOutput = {
  /** The region's planes, one after the other. */
  pixels: Float32Array;
  /** For each block of MAP_BLOCK_PX squared, the values rejected in it. */
  rejected: Uint16Array;
  valuesSeen: number;
  valuesRejected: number;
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

function loadWindows(layers: Layer[], tiles: Rect[]): (FrameWindow | null)[] {
  const requests = layers.map((layer) => {
    const rects = tiles.flatMap((tile) => sourceRectOf(layer, tile) ?? []);
    return rects.length ? { source: layer.source, rect: rects.reduce(enclose) } : null;
  });
  const load = prepareWindows(requests.filter((request) => request !== null));
  return requests.map((request) => request && load(request));
}

function addToMap(output: CombineOutput, combined: Combined, tile: Size, place: Rect, mapWidth: number): void {
  const covering = integersAt(combined.coverage, areaOf(tile));
  const kept = integersAt(combined.kept, areaOf(tile));
  const { rejected } = output;
  let seen = 0;
  let dropped = 0;
  for (let y = 0; y < place.height; y++) {
    const firstBlock = ((place.y + y) >> 1) * mapWidth + (place.x >> 1);
    for (let x = 0, at = y * tile.width; x < place.width; x++, at++) {
      const count = covering[at] - kept[at];
      seen += covering[at];
      dropped += count;
      if (count) rejected[firstBlock + (x >> 1)] += count;
    }
  }
  output.valuesSeen += seen;
  output.valuesRejected += dropped;
}

/** Holds the stored samples of every frame for the region, and works through it a tile at a time. */
function combineRegion({
  layers,
  planes,
  rejection,
  pedestals,
  mapRejections,
  region,
  tile,
}: CombineInput): CombineOutput {
  const tiles = tilesOf(region, tile);
  const windows = loadWindows(layers, tiles);
  const stack = allocate(tileStackBytes(tile, layers.length, planes));
  const frameBytes = tileStackBytes(tile, 1, 1);
  const planeBytes = frameBytes * layers.length;
  const combiners = Array.from({ length: planes }, (_, plane) => {
    const contributions = layers.map(({ weight, noise }) => ({ weight, noise: noise[plane] }));
    return createCombiner(rejection, contributions, areaOf(tile));
  });
  const planeLength = areaOf(region);
  const result = allocate(planeLength * planes * 4);
  const map = mapSizeOf(region);
  const rejected = new Uint16Array(mapRejections ? areaOf(map) : 0);
  const output = { pixels: new Float32Array(0), rejected, valuesSeen: 0, valuesRejected: 0 };

  for (const rect of tiles) {
    layers.forEach((layer, index) => {
      renderTile(layer, windows[index], rect, { ...tile, address: stack + index * frameBytes, planeBytes, planes });
    });
    const place = relativeTo(rect, region);
    place.width = Math.min(place.width, region.width - place.x);
    place.height = Math.min(place.height, region.height - place.y);
    combiners.forEach((combine, plane) => {
      const combined = combine(stack + plane * planeBytes, frameBytes);
      kernels().subtractPlane(combined.result, tile.width, tile.height, -(pedestals[plane] ?? 0), 0, 0);
      const target = result + 4 * (plane * planeLength + place.y * region.width + place.x);
      kernels().copyRows(combined.result, tile.width * 4, target, region.width * 4, place.width * 4, place.height);
      if (mapRejections) addToMap(output, combined, tile, place, map.width);
    });
  }
  return { ...output, pixels: floatsAt(result, planeLength * planes).slice() };
}

export const combineTask: Task<CombineInput, CombineOutput> = {
  name: "combine",
  run: (input) => withScratch(() => combineRegion(input)),
};
