import { allocate, floatsAt, kernels, withScratch } from "../compute/memory";
import { type PixelLayout, type Rect, SAMPLE_BYTES } from "../formats/image";
import { decodeSamples, loadFloats, loadSamples } from "../formats/region";
import { cellChannels } from "../imaging/bayer";
import { type DefectMap, repairDefects } from "../imaging/defects";
import { allocateRaster, type Raster, subRaster } from "../imaging/raster";
import { areaOf, enclose, intersect, relativeTo } from "../imaging/rect";
import { loadDefectMap } from "./defect-list";
import type { PixelSource } from "./pixel-source";

export type WindowRequest = { source: PixelSource; rect: Rect };

type MasterWindow = { layout: PixelLayout; rect: Rect; planes: Raster[] };

/** A region of a frame in kernel memory, still in its stored form, beside the same region of its masters. */
export type FrameWindow = WindowRequest & {
  samples: number[];
  dark?: MasterWindow;
  flat?: MasterWindow;
  defects?: DefectMap;
};

/** For each channel: calibrated values are multiplied by the gain, and then the offset is subtracted. */
export type Levels = { gains: number[]; offsets: number[] };
export const UNCHANGED: Levels = { gains: [1, 1, 1], offsets: [0, 0, 0] };

/** Decoded rows are calibrated while they are still in the first-level cache. */
const CHUNK_BYTES = 16384;

/** Dithered frames need nearly the same part of a master, so their requests are joined. */
export function masterRegions(requests: WindowRequest[]): { layout: PixelLayout; rect: Rect }[] {
  const regions: { layout: PixelLayout; rect: Rect }[] = [];
  for (const { source, rect } of requests) {
    for (const layout of [source.dark, source.flat]) {
      if (!layout) continue;
      const near = regions.find(
        (region) =>
          region.layout.path === layout.path &&
          areaOf(enclose(region.rect, rect)) <= areaOf(region.rect) + areaOf(rect),
      );
      if (near) near.rect = enclose(near.rect, rect);
      else regions.push({ layout, rect });
    }
  }
  return regions;
}

/** Loads the masters that the requests need, and returns a function that loads one request's own samples. */
export function prepareWindows(requests: WindowRequest[]): (request: WindowRequest) => FrameWindow {
  const masters = masterRegions(requests).map(({ layout, rect }): MasterWindow => {
    const planes = Array.from({ length: layout.planes }, (_, plane) => {
      const raster = allocateRaster(rect);
      loadFloats(layout, plane, rect, raster.address, raster.stride);
      return raster;
    });
    return { layout, rect, planes };
  });
  const defectPaths = new Set(requests.flatMap(({ source }) => source.defects ?? []));
  const defectMaps = new Map([...defectPaths].map((path) => [path, loadDefectMap(path)]));

  return ({ source, rect }) => {
    const holding = (layout?: PixelLayout): MasterWindow | undefined =>
      masters.find((master) => {
        const shared = master.layout.path === layout?.path && intersect(master.rect, rect);
        return shared && areaOf(shared) === areaOf(rect);
      });
    const samples = Array.from({ length: source.layout.planes }, (_, plane) => {
      const address = allocate(areaOf(rect) * SAMPLE_BYTES[source.layout.sample]);
      loadSamples(source.layout, plane, rect, address);
      return address;
    });
    const defects = source.defects ? defectMaps.get(source.defects) : undefined;
    return { source, rect, samples, dark: holding(source.dark), flat: holding(source.flat), defects };
  };
}

const NO_MASTER: Raster = { address: 0, stride: 0, width: 0, height: 0 };

function masterPart(master: MasterWindow | undefined, plane: number, rect: Rect): Raster {
  return master ? subRaster(master.planes[plane], relativeTo(rect, master.rect)) : NO_MASTER;
}

/** Fills the target with `rect` of one plane, calibrated and repaired. `rect` starts on a Bayer cell. */
export function calibrateInto(target: Raster, window: FrameWindow, plane: number, rect: Rect, levels: Levels): void {
  const { layout, bayer } = window.source;
  const sampleStride = window.rect.width * SAMPLE_BYTES[layout.sample];
  const { x, y, width, height } = relativeTo(rect, window.rect);
  const samples = window.samples[plane] + y * sampleStride + x * SAMPLE_BYTES[layout.sample];
  const dark = masterPart(window.dark, plane, rect);
  const flat = masterPart(window.flat, plane, rect);
  const chunkRows = 2 * Math.ceil(CHUNK_BYTES / (8 * width));
  withScratch(() => {
    const cell = allocate(32);
    const values = floatsAt(cell, 8);
    cellChannels(bayer).forEach((channel, position) => {
      values[position] = levels.gains[bayer ? channel : plane];
      values[position + 4] = levels.offsets[bayer ? channel : plane];
    });
    for (let row = 0; row < height; row += chunkRows) {
      const rows = Math.min(chunkRows, height - row);
      const pixels = target.address + row * target.stride;
      decodeSamples(layout, samples + row * sampleStride, sampleStride, pixels, target.stride, width, rows);
      // biome-ignore format: a kernel's arguments read better in their groups
      kernels().calibrate(pixels, target.stride, width, rows, dark.address + row * dark.stride, dark.stride, 1, 0,
        flat.address + row * flat.stride, flat.stride, cell);
    }
  });
  if (window.defects) repairDefects(target, rect, window.defects, bayer);
}

/** Allocates and fills a raster with `rect` of one plane. */
export function calibratedRaster(window: FrameWindow, plane: number, rect: Rect, levels: Levels = UNCHANGED): Raster {
  const raster = allocateRaster(rect);
  calibrateInto(raster, window, plane, rect, levels);
  return raster;
}

export function loadWindow(request: WindowRequest): FrameWindow {
  return prepareWindows([request])(request);
}

/** Which plane holds each channel, and where in its 2×2 cells. */
export function channelPlaces({ bayer, layout }: PixelSource): { plane: number; cells: number[] }[] {
  const cells = [0, 1, 2, 3];
  if (!bayer) return Array.from({ length: layout.planes }, (_, plane) => ({ plane, cells }));
  const channels = cellChannels(bayer);
  return [0, 1, 2].map((channel) => ({ plane: 0, cells: cells.filter((cell) => channels[cell] === channel) }));
}
