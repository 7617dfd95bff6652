// Measures the stacked panels where they overlap, a tile at a time.
import type { Task } from "../../compute/task";
import type { Image, PixelLayout, Rect } from "../../formats/image";
import { readRegion } from "../../formats/region";
import { findStars, starFlux, unsaturated } from "../../imaging/image-stars";
import type { Overlap } from "../../imaging/mosaic/levels";
import { blankImage, planesOf } from "../../imaging/planes";
import { areaOf, intersect, relativeTo, tilesOf, wholeOf } from "../../imaging/rect";
import { median, medianInPlace } from "../../imaging/statistics";

/** A panel's stack, and where it lies in the mosaic. */
export type PanelFile = { layout: PixelLayout; box: Rect };
type Measured = Pick<Overlap, "stars" | "cells">;

const TILE_CELLS = 24;
const STARS_PER_TILE = 60;
/** Wide enough to hold nearly all of a star's light in either panel's seeing. */
const APERTURE_FWHMS = 2.2;
const LEAST_CELL_SHARE = 0.6;

/** `rect` is on the mosaic, and lies within the panel's box. */
export function readPanel({ layout, box }: PanelFile, rect: Rect): Image {
  const image = blankImage(rect.width, rect.height, layout.planes);
  for (const [plane, pixels] of planesOf(image).entries()) readRegion(layout, plane, relativeTo(rect, box), pixels);
  return image;
}

function cellLevel({ width }: Image, pixels: Float32Array, cell: Rect, values: Float32Array): number {
  let count = 0;
  for (let y = cell.y; y < cell.y + cell.height; y++) {
    for (let at = y * width + cell.x, end = at + cell.width; at < end; at++) {
      if (!Number.isNaN(pixels[at])) values[count++] = pixels[at];
    }
  }
  return count < LEAST_CELL_SHARE * values.length ? Number.NaN : medianInPlace(values.subarray(0, count));
}

function measureTile(first: Image, second: Image, tile: Rect, cellPx: number): Measured[] {
  // Both are measured on the same pixels, so that whatever else lies there cancels.
  for (let at = 0; at < first.data.length; at++) {
    if (Number.isNaN(first.data[at] + second.data[at])) first.data[at] = second.data[at] = Number.NaN;
  }
  const [stars, others] = [first, second].map((image) => findStars(image, STARS_PER_TILE));
  const radius = APERTURE_FWHMS * Math.max(...[stars, others].map((each) => median(each.map(({ fwhmPx }) => fwhmPx))));
  const cell = { width: cellPx, height: cellPx };
  const cells = tilesOf(wholeOf(tile), cell).flatMap((each) => intersect(each, wholeOf(tile)) ?? []);
  const values = new Float32Array(areaOf(cell));
  return planesOf(first).map((pixels, plane) => ({
    stars: (radius > 0 ? unsaturated(stars) : [])
      .map((star) => ({ first: starFlux(first, plane, star, radius), second: starFlux(second, plane, star, radius) }))
      .filter((flux) => flux.first > 0 && flux.second > 0),
    cells: cells
      .map((each) => ({
        x: tile.x + each.x + each.width / 2,
        y: tile.y + each.y + each.height / 2,
        first: cellLevel(first, pixels, each, values),
        second: cellLevel(second, planesOf(second)[plane], each, values),
      }))
      .filter((levels) => !Number.isNaN(levels.first)),
  }));
}

/** Gives the stars and cells of each plane. */
export const overlapTask: Task<{ first: PanelFile; second: PanelFile; cellPx: number }, Measured[]> = {
  name: "measure-overlap",
  run({ first, second, cellPx }) {
    const shared = intersect(first.box, second.box);
    const side = TILE_CELLS * cellPx;
    const tiles = shared
      ? tilesOf(shared, { width: side, height: side }).flatMap((tile) => intersect(tile, shared) ?? [])
      : [];
    const parts = tiles.map((tile) => measureTile(readPanel(first, tile), readPanel(second, tile), tile, cellPx));
    return Array.from({ length: first.layout.planes }, (_, plane) => ({
      stars: parts.flatMap((part) => part[plane].stars),
      cells: parts.flatMap((part) => part[plane].cells),
    }));
  },
};
