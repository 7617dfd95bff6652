// Small squares from all over an image, laid side by side. Unlike single pixels, they keep the grain of the noise.
import type { Image, Size } from "../../formats/image";
import { blankImage } from "../planes";
import { cutTile, pasteTile } from "../tiling";
import type { Point } from "../transform";

/** The centres are in rows of `columns`. */
export type Spots = { centres: Point[]; columns: number; sidePx: number };

const PATCH_PX = 12;
const PATCHES = 640;

export function spotsOver({ width, height }: Size): Spots {
  const sidePx = Math.min(PATCH_PX, width, height);
  const wanted = Math.sqrt((PATCHES * width) / height);
  const columns = Math.max(1, Math.min(Math.round(wanted), Math.floor(width / sidePx), PATCHES));
  const rows = Math.max(1, Math.min(Math.round(PATCHES / columns), Math.floor(height / sidePx)));
  // Each lies somewhere else in its cell, so that they cannot keep step with a pattern in the image.
  const within = (cell: number, length: number, turn: number): number =>
    cell * length + (sidePx - 1) / 2 + (turn % 1) * (length - sidePx);
  const centres = Array.from({ length: columns * rows }, (_, index) => ({
    x: within(index % columns, width / columns, index * 0.7548776662),
    y: within(Math.floor(index / columns), height / rows, index * 0.569840291),
  }));
  return { centres, columns, sidePx };
}

function blankPatches({ centres, columns, sidePx }: Spots, planes: number): Image {
  return blankImage(columns * sidePx, (centres.length / columns) * sidePx, planes);
}

export function cutPatches(image: Image, spots: Spots = spotsOver(image)): Image {
  const { columns, sidePx } = spots;
  const patches = blankPatches(spots, image.planes);
  const size = { width: sidePx, height: sidePx };
  for (const [index, centre] of spots.centres.entries()) {
    const [x, y] = [centre.x, centre.y].map((middle) => Math.round(middle - (sidePx - 1) / 2));
    const at = { x: (index % columns) * sidePx, y: Math.floor(index / columns) * sidePx, ...size };
    pasteTile(patches, cutTile(image, { x, y, ...size }), at, at);
  }
  return patches;
}

/**
 * Changes each patch as a small copy of the image changed there, from `before` to `after`. With no patches to start
 * from, they show `after` itself. `size` is that of the full image.
 */
export function addUnderPatches(
  start: { patches: Image; before: Image } | undefined,
  after: Image,
  spots: Spots,
  size: Size,
): Image {
  const { centres, columns, sidePx } = spots;
  const result = blankPatches(spots, after.planes);
  const base = start?.patches.data.length === result.data.length && start.before.data.length === after.data.length;
  const cell = (at: number, full: number, small: number): number =>
    Math.max(0, Math.min(small - 1, Math.floor(((at + 0.5) * small) / full)));
  for (let y = 0; y < result.height; y++) {
    for (let x = 0; x < result.width; x++) {
      const centre = centres[Math.floor(y / sidePx) * columns + Math.floor(x / sidePx)];
      const column = cell(centre.x + (x % sidePx) - (sidePx - 1) / 2, size.width, after.width);
      const row = cell(centre.y + (y % sidePx) - (sidePx - 1) / 2, size.height, after.height);
      for (let plane = 0; plane < result.planes; plane++) {
        const [to, from] = [
          (plane * result.height + y) * result.width + x,
          (plane * after.height + row) * after.width + column,
        ];
        result.data[to] = after.data[from] + (base ? start.patches.data[to] - start.before.data[from] : 0);
      }
    }
  }
  return result;
}
