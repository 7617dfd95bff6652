// The weighted mean of the matched panels, a region at a time.
import type { Task } from "../../compute/task";
import type { Image, Rect, Size } from "../../formats/image";
import { forEachEnlargedRow } from "../../imaging/geometry";
import { type Correction, skyOf } from "../../imaging/mosaic/levels";
import { blankImage } from "../../imaging/planes";
import { areaOf, intersect, relativeTo } from "../../imaging/rect";
import { smoothStep } from "../../imaging/smooth-step";
import { applyTransform } from "../../imaging/transform";
import type { Layer } from "../frame-tile";
import { type PanelFile, readPanel } from "./overlaps";

/** `weights` is a small map that spans the panel's box. There is a correction for each plane. */
export type MatchedPanel = PanelFile & { weights: Image; corrections: Correction[] };

const MAP_POINTS = 128;
/** A frame fades in over this share of its short side. */
const FADE_SHARE = 0.12;
/** Where only one panel has data it counts in full, however near its edge. */
const LEAST_WEIGHT = 1e-6;

/** The share of the panel's weight that lies at each point of its grid, with each frame fading out towards its edges. */
export function weightMapOf(layers: Layer[], size: Size): Image {
  const map = blankImage(MAP_POINTS, MAP_POINTS, 1);
  const total = layers.reduce((all, { weight }) => all + weight, 0);
  const [stepX, stepY] = [size.width, size.height].map((side) => (side - 1) / (MAP_POINTS - 1));
  for (const { transform, weight, source } of layers) {
    const { width, height } = source.layout;
    const fadePx = FADE_SHARE * Math.min(width, height);
    const fade = (at: number, side: number): number => smoothStep(0, fadePx, Math.min(at, side - 1 - at));
    for (let at = 0; transform && at < map.data.length; at++) {
      const { x, y } = applyTransform(transform, {
        x: (at % MAP_POINTS) * stepX,
        y: Math.floor(at / MAP_POINTS) * stepY,
      });
      map.data[at] += (weight / total) * fade(x, width) * fade(y, height);
    }
  }
  return map;
}

function addPanel(panel: MatchedPanel, part: Rect, region: Rect, sums: Float32Array, totals: Float32Array): void {
  const { box, weights, corrections } = panel;
  const { data } = readPanel(panel, part);
  const place = relativeTo(part, region);
  function addRow(row: Float32Array, y: number): void {
    for (const [plane, correction] of corrections.entries()) {
      // Along a row the sky is a parabola, which three points give.
      const [before, level, after] = [-1, 0, 1].map((x) => skyOf(correction, box, { x: part.x + x, y: part.y + y }));
      const [slope, curve] = [(after - before) / 2, (after + before) / 2 - level];
      const from = (plane * part.height + y) * part.width;
      const to = (plane * region.height + place.y + y) * region.width + place.x;
      for (let x = 0; x < part.width; x++) {
        const value = correction.gain * data[from + x] - level - x * (slope + x * curve);
        if (Number.isNaN(value)) continue;
        const weight = row[x] + LEAST_WEIGHT;
        sums[to + x] += weight * value;
        totals[to + x] += weight;
      }
    }
  }
  forEachEnlargedRow(weights, 0, box, addRow, relativeTo(part, box));
}

/** Gives the region's planes, one after the other. NaN marks what no panel covers. */
export const blendTask: Task<{ panels: MatchedPanel[]; region: Rect; planes: number }, { pixels: Float32Array }> = {
  name: "blend-panels",
  run({ panels, region, planes }) {
    const [pixels, totals] = [0, 1].map(() => new Float32Array(planes * areaOf(region)));
    for (const panel of panels) {
      const part = intersect(region, panel.box);
      if (part) addPanel(panel, part, region, pixels, totals);
    }
    for (let at = 0; at < pixels.length; at++) pixels[at] /= totals[at];
    return { pixels };
  },
};
