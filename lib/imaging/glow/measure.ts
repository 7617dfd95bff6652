// An image's glow, as a small image that can be taken off it.
import type { Image } from "../../formats/image";
import { renderSky } from "../sky-model";
import { type Cells, measureCells } from "../subject/cells";
import type { Point } from "../transform";
import { findGlow, type Glow } from "./find";

const CELLS_PER_SIDE = 40;
const PICKS_PER_SIDE = 20;
const FEWEST_CELLS = 16;

/** `change` is as for `findGlow`. Undefined for an image with too little data. */
export function modelGlow(
  image: Image,
  change?: Point,
  isAvoided: (pixel: Point) => boolean = () => false,
): { cells: Cells; glow: Glow; sky: Image } | undefined {
  const cells = measureCells(image, CELLS_PER_SIDE, PICKS_PER_SIDE);
  if (cells.levels.data.filter(Number.isFinite).length < FEWEST_CELLS * image.planes) return undefined;
  const { width: columns, height: rows } = cells.levels;
  const avoided = Array.from({ length: columns * rows }, (_, at) =>
    isAvoided({
      x: (((at % columns) + 0.5) * image.width) / columns,
      y: ((Math.floor(at / columns) + 0.5) * image.height) / rows,
    }),
  );
  const glow = findGlow(cells, change, avoided);
  const place = (at: number, pixels: number): number => (2 * at + 1 - pixels) / Math.max(1, pixels - cells.sidePx);
  return { cells, glow, sky: renderSky(({ x, y }) => glow.at(place(x, image.width), place(y, image.height)), image) };
}
