// The sky as the sensor sees it, after calibration. The lights are not aligned, so shadows stay and stars move.
import type { Executor } from "../../compute/task";
import type { Image } from "../../formats/image";
import type { MeasuredFrame } from "../../frames/measure";
import { makeThumbnail } from "../../frames/thumbnail-task";
import { luminanceOf } from "../../imaging/luminance";
import { screenStretch } from "../../imaging/midtone";
import { findDust } from "../../imaging/review/dust";
import { ownOrigins, sceneOf } from "../../imaging/review/scene";
import { measureLevel, median, sum } from "../../imaging/statistics";
import { measureCells } from "../../imaging/subject/cells";
import type { Mote } from "./schema";

const MAP_SIDE_PX = 512;
const CELLS_PER_SIDE = 40;
/** Distances from the middle, where a corner is at 1. */
const RINGS = [0.3, 0.6, 0.9];
const RING_WIDTH = 0.08;
/** Vignetting steepens outwards, and a galaxy's light levels off. The outer fall must be this share of the inner. */
const STEEPENING = 0.8;
/** Below this share, a fall is no fault whatever its shape. */
const LEVEL = 0.02;

/** The median of the lights, upright and in brightness only, with each one's sky at the usual level. */
export async function mapSky(lights: MeasuredFrame[], executor: Executor): Promise<Image> {
  const maps: Image[] = [];
  for (const { source, frame } of lights) {
    maps.push(
      luminanceOf(await makeThumbnail({ source, rowOrder: frame.row_order, longSidePx: MAP_SIDE_PX }, executor)),
    );
  }
  const levels = maps.map(({ data }) => measureLevel(data).median);
  const usual = median(levels);
  const data = maps[0].data.map((_, at) => usual + median(maps.map((map, index) => map.data[at] - levels[index])));
  return { ...maps[0], data };
}

export function findMotes(sky: Image, frameWidthPx: number): Mote[] {
  const level = measureLevel(sky.data).median;
  if (!(level > 0)) return [];
  return findDust(sceneOf(screenStretch(sky), ownOrigins(sky))).map(({ x, y, radiusPx, depth }) => ({
    x: x / sky.width,
    y: y / sky.height,
    depth: depth / level,
    widthPx: (2 * radiusPx * frameWidthPx) / sky.width,
  }));
}

/**
 * From rings along the two diagonals. Opposite corners are averaged, which takes out a gradient, and both diagonals
 * must agree, which a glow in one corner does not.
 */
export function measureCornerLoss(sky: Image): number | null {
  const { width, height, data } = measureCells(sky, CELLS_PER_SIDE, 8).levels;
  const diagonal = Math.hypot(sky.width, sky.height);
  const cells = Array.from(data, (level, at) => {
    const [u, v] = [(2 * ((at % width) + 0.5)) / width - 1, (2 * (Math.floor(at / width) + 0.5)) / height - 1];
    return { u, v, level, distance: Math.hypot(u * sky.width, v * sky.height) / diagonal };
  }).filter(({ u, v }) => Math.abs(Math.abs(u) - Math.abs(v)) < 0.25);
  const levelAt = (ring: number, right: number, down: number): number =>
    median(
      cells
        .filter(({ u, v, distance }) => u * right > 0 && v * down > 0 && Math.abs(distance - ring) < RING_WIDTH)
        .map(({ level }) => level),
    );
  const falls = [1, -1].map((down) => {
    const [inner, middle, outer] = RINGS.map((ring) => (levelAt(ring, 1, down) + levelAt(ring, -1, -down)) / 2);
    const curve = (middle - outer) / (RINGS[2] ** 2 - RINGS[1] ** 2);
    const centre = middle + curve * RINGS[1] ** 2;
    return {
      loss: centre > 0 ? curve / centre : Number.NaN,
      steepens: (inner - middle) / (middle - outer) < 1 / STEEPENING,
    };
  });
  const losses = falls.map(({ loss }) => loss);
  const [least, most] = losses.map(Math.abs).sort((a, b) => a - b);
  if (losses.some(Number.isNaN)) return null;
  if (least < LEVEL) return losses.find((loss) => Math.abs(loss) === least) ?? 0;
  const agree = losses[0] * losses[1] > 0 && least > most / 2;
  return agree && falls.every(({ steepens }) => steepens) ? sum(losses) / 2 : null;
}
