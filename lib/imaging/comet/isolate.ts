// Keeps, of a stack on a comet, only the comet. Its noise and whatever the stars left would be added to the picture too.
import { floatsAt, withScratch } from "../../compute/memory";
import type { Image, Rect } from "../../formats/image";
import { smoothingsOf } from "../detail-bands";
import { forEachEnlargedRow, joinPlanes, splitPlanes } from "../geometry";
import { luminanceOf } from "../luminance";
import { blankImage } from "../planes";
import { areaOf, grow, intersect, tilesOf, wholeOf } from "../rect";
import { reduceImage } from "../reduce";
import { smoothStep } from "../smooth-step";
import { measureLevel } from "../statistics";
import { blurMap, highestAround } from "../subject/maps";
import { cutTile } from "../tiling";
import type { Point } from "../transform";
import { missingGlow } from "./missing-glow";

/** The comet is shown at `head`. In each frame it lies that frame's `offsets` from there. */
export type Motion = { head: Point; offsets: Point[] };

const CELL_PX = 6;
const MOST_CELLS_A_SIDE = 300;
const EDGE_SIGMA = 2;
/** In cells: how far the outline is widened and softened. */
const RIM_CELLS = 3;
const TILE = { width: 480, height: 480 };
const DETAIL_LAYERS = 4;
const DETAIL_REACH_PX = 2 ** (DETAIL_LAYERS + 1);
/** Detail is dropped below the first of these, in its own noise, and kept whole from the second. */
const DETAIL_SIGMAS = [2.5, 4.5];

/** 1 in each cell that stands above `least` and hangs together with the head. */
function outlineOf({ width, height, data }: Image, head: Point, least: number): Image {
  const outline = blankImage(width, height, 1);
  const queue = [head.y * width + head.x];
  outline.data[queue[0]] = 1;
  for (const at of queue) {
    const beside = [at - 1, at + 1].filter((next) => Math.floor(next / width) === Math.floor(at / width));
    for (const next of [...beside, at - width, at + width]) {
      if (outline.data[next] !== 0 || !(data[next] > least)) continue;
      outline.data[next] = 1;
      queue.push(next);
    }
  }
  return outline;
}

/** `rect` of the plane with DETAIL_REACH_PX around it, without the wavelet detail that noise explains. */
function withoutNoise(plane: Image, rect: Rect): Float32Array {
  const tile = cutTile(plane, grow(rect, DETAIL_REACH_PX));
  return withScratch(() => {
    const { levels, band } = smoothingsOf(tile, DETAIL_LAYERS);
    const kept = floatsAt(levels[DETAIL_LAYERS], areaOf(tile)).slice();
    for (let layer = 0; layer < DETAIL_LAYERS; layer++) {
      const detail = floatsAt(band(layer, layer + 1), kept.length);
      const { sigma } = measureLevel(detail, 5000);
      const [low, high] = DETAIL_SIGMAS.map((times) => times * sigma);
      for (let at = 0; at < kept.length; at++) kept[at] += detail[at] * smoothStep(low, high, Math.abs(detail[at]));
    }
    return kept;
  });
}

function enlargedPart(map: Image, plane: number, size: Image, part: Rect): Float32Array {
  const values = new Float32Array(areaOf(part));
  forEachEnlargedRow(map, plane, size, (row, y) => values.set(row, y * part.width), part);
  return values;
}

/** A small copy, on which the comet's broad light is worked out. */
export function cometMapOf(image: Image): Image {
  return reduceImage(image, Math.min(MOST_CELLS_A_SIDE, Math.ceil(Math.max(image.width, image.height) / CELL_PX)));
}

/**
 * The sky of `stack` is at zero, and so is the result beyond the comet. `stack` loses its NaNs. `before` is the map of
 * the comet that the stars were stacked without.
 */
export function isolateComet(stack: Image, { head, offsets }: Motion, before?: Image): Image {
  const { width, height, data } = stack;
  for (let at = 0; at < data.length; at++) data[at] ||= 0;
  const map = cometMapOf(stack);
  const cellPx = width / map.width;
  const steps = offsets.map(({ x, y }) => ({ x: x / cellPx, y: y / cellPx }));
  const earlier = before && splitPlanes(before);
  const missing = joinPlanes(splitPlanes(map).map((plane, index) => missingGlow(plane, earlier?.[index], steps)));
  const glow = blurMap(luminanceOf({ ...map, data: map.data.map((value, at) => value + missing.data[at]) }), 1);
  const cellOf = (at: number, cells: number): number => Math.max(0, Math.min(cells - 1, Math.floor(at / cellPx)));
  const least = EDGE_SIGMA * measureLevel(blurMap(luminanceOf(map), 1).data).sigma;
  const outline = outlineOf(glow, { x: cellOf(head.x, map.width), y: cellOf(head.y, map.height) }, least);
  const mask = blurMap(highestAround(outline, 2 * RIM_CELLS), RIM_CELLS);

  const comet = blankImage(width, height, stack.planes);
  for (const part of tilesOf(wholeOf(stack), TILE).flatMap((tile) => intersect(tile, wholeOf(stack)) ?? [])) {
    const shares = enlargedPart(mask, 0, stack, part);
    if (shares.every((share) => share === 0)) continue;
    for (const [plane, image] of splitPlanes(stack).entries()) {
      const [clean, added] = [withoutNoise(image, part), enlargedPart(missing, plane, stack, part)];
      for (let y = 0; y < part.height; y++) {
        const from = (y + DETAIL_REACH_PX) * (part.width + 2 * DETAIL_REACH_PX) + DETAIL_REACH_PX;
        const to = (plane * height + part.y + y) * width + part.x;
        for (let x = 0, at = y * part.width; x < part.width; x++, at++)
          comet.data[to + x] = shares[at] * (clean[from + x] + added[at]);
      }
    }
  }
  return comet;
}
