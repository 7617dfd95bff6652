import type { Rect, Size } from "../../formats/image";
import { largestRectangle } from "../../imaging/coverage";
import { areaOf, wholeOf } from "../../imaging/rect";
import { applyTransform, IDENTITY } from "../../imaging/transform";
import type { Layer } from "../frame-tile";

const GRID_POINTS = 300;
const MOST_FRAMES_SAMPLED = 12;
/** Of a panel's frames. */
const WELL_COVERED_SHARE = 0.5;
/** A rectangle with less of the covered area would cut whole panels off. */
const LEAST_KEPT_SHARE = 0.7;

/** The largest rectangle that the panels cover well, or all of a mosaic that is far from rectangular. */
export function coveredByPanels(panels: { box: Rect; layers: Layer[] }[], size: Size): Rect {
  const [xOf, yOf] = [size.width, size.height].map(
    (side) => (cell: number) => Math.round((cell * (side - 1)) / (GRID_POINTS - 1)),
  );
  const shares = new Float32Array(GRID_POINTS ** 2);
  for (const { box, layers } of panels) {
    const sampled = layers.filter((_, index) => index % Math.ceil(layers.length / MOST_FRAMES_SAMPLED) === 0);
    for (let at = 0; at < shares.length; at++) {
      const place = { x: xOf(at % GRID_POINTS) - box.x, y: yOf(Math.floor(at / GRID_POINTS)) - box.y };
      if (place.x < 0 || place.y < 0 || place.x >= box.width || place.y >= box.height) continue;
      const covering = sampled.filter(({ transform, source: { layout } }) => {
        const { x, y } = applyTransform(transform ?? IDENTITY, place);
        return x >= 0 && y >= 0 && x <= layout.width - 1 && y <= layout.height - 1;
      });
      shares[at] += covering.length / sampled.length;
    }
  }
  const isCovered = (share: number): boolean => share >= WELL_COVERED_SHARE;
  const grid = { width: GRID_POINTS, height: GRID_POINTS };
  const cells = largestRectangle((column, row) => isCovered(shares[row * GRID_POINTS + column]), grid);
  if (areaOf(cells) <= LEAST_KEPT_SHARE * shares.filter(isCovered).length) return wholeOf(size);
  const [x, y] = [xOf(cells.x), yOf(cells.y)];
  return { x, y, width: xOf(cells.x + cells.width - 1) - x + 1, height: yOf(cells.y + cells.height - 1) - y + 1 };
}
