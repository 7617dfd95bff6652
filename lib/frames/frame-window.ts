import { allocate, floatsAt, kernels } from "../compute/memory";
import { type PixelLayout, type Rect, SAMPLE_BYTES } from "../formats/image";
import { decodeSamples, loadFloats, loadPlanes } from "../formats/region";
import { cellChannels } from "../imaging/bayer";
import { type DefectMap, holdDefects, repairDefects } from "../imaging/defects";
import { allocateRaster, type Raster, subRaster } from "../imaging/raster";
import { areaOf, enclose, intersect, relativeTo } from "../imaging/rect";
import { loadDefectMap } from "./defect-list";
import type { PixelSource } from "./pixel-source";

export type WindowRequest = { source: PixelSource; rect: Rect };

type MasterWindow = { layout: PixelLayout; rect: Rect; planes: Raster[] };

/** A region of a frame in kernel memory, still in its stored form, beside the same region of its masters. */
export type FrameWindow = WindowRequest & {
  samples: number[];
  /** An absent master is one neutral row. The flat is inverted. */
  dark: MasterWindow | Raster;
  flat: MasterWindow | Raster;
  channels: number[];
  /** Room for the levels of a 2×2 cell. */
  cell: number;
  defects?: DefectMap;
};

/** For each channel: calibrated values are multiplied by the gain, and then the offset is subtracted. */
export type Levels = { gains: number[]; offsets: number[] };
export const UNCHANGED: Levels = { gains: [1, 1, 1], offsets: [0, 0, 0] };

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
  const flats = new Set(requests.map(({ source }) => source.flat?.path));
  const masters = masterRegions(requests).map(({ layout, rect }): MasterWindow => {
    const planes = Array.from({ length: layout.planes }, (_, plane) => {
      const raster = allocateRaster(rect);
      loadFloats(layout, plane, rect, raster.address, raster.stride);
      if (flats.has(layout.path)) kernels().invertFlat(raster.address, raster.stride * raster.height);
      return raster;
    });
    return { layout, rect, planes };
  });
  const defectPaths = new Set(requests.flatMap(({ source }) => source.defects ?? []));
  const defectMaps = new Map([...defectPaths].map((path) => [path, holdDefects(loadDefectMap(path))]));
  const widest = requests.reduce((most, { rect }) => Math.max(most, rect.width), 0);
  const [noDark, noFlat] = [0, 1].map((value): Raster => {
    const row = allocateRaster({ width: widest, height: 1 });
    floatsAt(row.address, row.stride / 4).fill(value);
    return { ...row, stride: 0 };
  });
  const cell = allocate(32);

  return ({ source, rect }) => {
    const holding = (layout?: PixelLayout): MasterWindow | undefined =>
      masters.find((master) => {
        const shared = master.layout.path === layout?.path && intersect(master.rect, rect);
        return shared && areaOf(shared) === areaOf(rect);
      });
    const samples = Array.from({ length: source.layout.planes }, () =>
      allocate(areaOf(rect) * SAMPLE_BYTES[source.layout.sample]),
    );
    loadPlanes(source.layout, rect, samples);
    const defects = source.defects ? defectMaps.get(source.defects) : undefined;
    const [dark, flat] = [holding(source.dark) ?? noDark, holding(source.flat) ?? noFlat];
    return { source, rect, samples, dark, flat, defects, channels: cellChannels(source.bayer), cell };
  };
}

function masterPart(master: MasterWindow | Raster, plane: number, rect: Rect): Raster {
  return "planes" in master ? subRaster(master.planes[plane], relativeTo(rect, master.rect)) : master;
}

/** Fills the target with `rect` of one plane, calibrated and repaired. `rect` starts on a Bayer cell. */
export function calibrateInto(target: Raster, window: FrameWindow, plane: number, rect: Rect, levels: Levels): void {
  const { layout, bayer } = window.source;
  const { width, height } = rect;
  const size = SAMPLE_BYTES[layout.sample];
  const sampleStride = window.rect.width * size;
  const samples = window.samples[plane] + (rect.y - window.rect.y) * sampleStride + (rect.x - window.rect.x) * size;
  const dark = masterPart(window.dark, plane, rect);
  const flat = masterPart(window.flat, plane, rect);
  const cell = floatsAt(window.cell, 8);
  for (let position = 0; position < 4; position++) {
    const channel = bayer ? window.channels[position] : plane;
    cell[position] = levels.gains[channel];
    cell[position + 4] = levels.offsets[channel];
  }
  const { address, stride } = target;
  const isUsual = layout.sample === "i16be" && layout.blank === undefined;
  if (!isUsual) decodeSamples(layout, samples, sampleStride, address, stride, width, height);
  // biome-ignore format: a kernel's arguments read better in their groups
  kernels().calibrate(isUsual ? samples : address, isUsual ? sampleStride : stride, Number(isUsual),
    isUsual ? layout.scale : 1, isUsual ? layout.zero : 0, address, stride, width, height,
    dark.address, dark.stride, flat.address, flat.stride, window.cell);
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
