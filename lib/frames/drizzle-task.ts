import { allocate, copyIn, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Task } from "../compute/task";
import type { PixelLayout, Rect } from "../formats/image";
import { readRegion } from "../formats/region";
import { cellChannels } from "../imaging/bayer";
import { areaOf, enclose, intersect, tilesOf, wholeOf } from "../imaging/rect";
import { affineOver, IDENTITY, planeOver } from "../imaging/transform";
import { type Layer, sourceRectOf } from "./frame-tile";
import { calibratedRaster, type FrameWindow, loadWindow } from "./frame-window";

export type Drizzle = {
  layers: Layer[];
  /** The plain stack, which tells outliers and fills what no drop reaches. */
  guide: PixelLayout;
  pedestals: number[];
  scale: number;
  /** A drop's side, in the frame's pixels. */
  dropSize: number;
  /** Null rejects nothing. */
  sigma: number | null;
};
/** `region` is in the guide's pixels. */
export type DrizzleInput = Drizzle & { region: Rect };

export const DRIZZLE_TILE_PX = 64;
/** A sharp frame's star may peak this many times higher than in the plain stack. */
const PEAK_HEADROOM = 2.5;

type Canvas = { tile: Rect; guide: Float32Array; bounds: number; sums: number };

/** The guide under a tile with its sky at zero, and for each pixel the range that a frame's value may take. */
function prepareCanvas({ guide: layout, pedestals, scale }: Drizzle, tile: Rect): Canvas {
  const side = DRIZZLE_TILE_PX;
  const rect = intersect({ x: tile.x - 1, y: tile.y - 1, width: side + 2, height: side + 2 }, wholeOf(layout)) ?? tile;
  const guide = new Float32Array(layout.planes * side * side);
  const bounds = new Float32Array(2 * guide.length);
  for (let plane = 0, at = 0; plane < layout.planes; plane++) {
    const pixels = readRegion(layout, plane, rect);
    const valueAt = (x: number, y: number): number =>
      pixels[
        Math.max(0, Math.min(rect.height - 1, y - rect.y)) * rect.width +
          Math.max(0, Math.min(rect.width - 1, x - rect.x))
      ] - (pedestals[plane] ?? 0);
    for (let y = tile.y; y < tile.y + side; y++) {
      for (let x = tile.x; x < tile.x + side; x++, at++) {
        guide[at] = valueAt(x, y);
        let [low, high] = [guide[at], guide[at]];
        for (let i = 0; i < 9; i++) {
          const value = valueAt(x + (i % 3) - 1, y + Math.floor(i / 3) - 1);
          if (value < low) low = value;
          if (value > high) high = value;
        }
        // In the sky and in smooth nebula the range is narrow, and only beside a star does it open.
        bounds[2 * at] = low - 0.2 * (high - low);
        bounds[2 * at + 1] = low + PEAK_HEADROOM * (high - low);
      }
    }
  }
  const sums = allocate(8 * guide.length * scale * scale);
  floatsAt(sums, 2 * guide.length * scale * scale).fill(0);
  return { tile, guide, bounds: copyIn(bounds), sums };
}

function addFrame(
  { scale, dropSize, sigma }: Drizzle,
  layer: Layer,
  window: FrameWindow,
  { tile, bounds, sums }: Canvas,
): void {
  const rect = sourceRectOf(layer, tile);
  if (!rect) return;
  const { xx, xy, x0, yx, yy, y0 } = affineOver(layer.transform ?? IDENTITY, tile);
  const determinant = xx * yy - xy * yx;
  const [a, b, c, d] = [yy, -xy, -yx, xx].map((value) => (scale * value) / determinant);
  const [dx, dy, centre] = [rect.x - x0, rect.y - y0, (scale - 1) / 2];
  const half = (scale * dropSize) / 2 / Math.sqrt(Math.abs(determinant));
  const skies = [0, 1, 2].map((channel) => planeOver(layer.offsets[channel] ?? [0], tile));
  const sky = copyIn(
    Float32Array.from(skies.flatMap(({ level, slopeX, slopeY }) => [level, slopeX / scale, slopeY / scale])),
  );
  const slack = sigma === null ? Number.POSITIVE_INFINITY : sigma * Math.max(...layer.noise);
  const { bayer, layout } = layer.source;
  for (let plane = 0; plane < layout.planes; plane++) {
    const { address, stride, width, height } = calibratedRaster(window, plane, rect, {
      gains: layer.gains,
      offsets: [0, 0, 0],
    });
    const channels = cellChannels(bayer).reduce((bits, channel, cell) => bits | ((channel + plane) << (2 * cell)), 0);
    // biome-ignore format: a kernel's arguments read better in their groups
    kernels().drizzle(address, stride, width, height, channels, a, b, a * dx + b * dy + centre, c, d, c * dx + d * dy + centre,
      half, layer.weight, sky, slack, bounds, scale, sums, DRIZZLE_TILE_PX * scale);
  }
}

/** The region's planes on the finer grid. It holds one frame's window at a time. */
function drizzleRegion(input: DrizzleInput): { pixels: Float32Array } {
  const {
    layers,
    region,
    scale,
    pedestals,
    guide: { planes },
  } = input;
  const tiles = tilesOf(region, { width: DRIZZLE_TILE_PX, height: DRIZZLE_TILE_PX });
  const canvases = tiles.map((tile) => prepareCanvas(input, tile));
  for (const layer of layers) {
    const rects = tiles.flatMap((tile) => sourceRectOf(layer, tile) ?? []);
    if (rects.length === 0) continue;
    withScratch(() => {
      const window = loadWindow({ source: layer.source, rect: rects.reduce(enclose) });
      for (const canvas of canvases) withScratch(() => addFrame(input, layer, window, canvas));
    });
  }
  const [width, height, side] = [region.width * scale, region.height * scale, DRIZZLE_TILE_PX * scale];
  const pixels = new Float32Array(planes * areaOf({ width, height }));
  for (const { tile, guide, sums } of canvases) {
    const totals = floatsAt(sums, 2 * planes * side * side);
    const [left, top] = [(tile.x - region.x) * scale, (tile.y - region.y) * scale];
    for (let plane = 0; plane < planes; plane++) {
      for (let y = 0; y < Math.min(side, height - top); y++) {
        const guideRow = (plane * DRIZZLE_TILE_PX + Math.floor(y / scale)) * DRIZZLE_TILE_PX;
        for (let x = 0, at = 2 * (plane * side + y) * side; x < Math.min(side, width - left); x++, at += 2) {
          const value = totals[at + 1] > 0 ? totals[at] / totals[at + 1] : guide[guideRow + Math.floor(x / scale)];
          pixels[(plane * height + top + y) * width + left + x] = value + (pedestals[plane] ?? 0);
        }
      }
    }
  }
  return { pixels };
}

export const drizzleTask: Task<DrizzleInput, { pixels: Float32Array }> = {
  name: "drizzle",
  run: (input) => withScratch(() => drizzleRegion(input)),
};
