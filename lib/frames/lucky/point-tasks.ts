// The units of work of a lucky stack: measuring frames at the alignment points, and summing them.
import { withScratch } from "../../compute/memory";
import type { Task } from "../../compute/task";
import type { Image, Rect } from "../../formats/image";
import { createDewarpedSum } from "../../imaging/dewarp";
import { createLocalMatcher } from "../../imaging/local-shifts";
import { GRID_MARGIN_PX, type Grid } from "../../imaging/point-grid";
import type { Point } from "../../imaging/transform";
import { type AreaRequest, createAreaReader } from "./area-reader";

/** `area` is the grid's with its margin, moved by whole Bayer cells. `start` is the rest of the frame's shift. */
export type PlacedFrame = AreaRequest & { start: Point };

export type MatchInput = { frames: PlacedFrame[]; grid: Grid; reference: Image; noise: number };
export type SumInput = { frames: (PlacedFrame & { field: Float32Array })[]; grid: Grid; channels: number };

function fromGrid(covered: Rect): Rect {
  return { ...covered, x: covered.x - GRID_MARGIN_PX, y: covered.y - GRID_MARGIN_PX };
}

/** Gives each frame's field, one after another: the shifts across and down, and the sharpness. */
export const matchTask: Task<MatchInput, { fields: Float32Array }> = {
  name: "match_points",
  run: ({ frames, grid, reference, noise }) =>
    withScratch(() => {
      const length = 3 * grid.columns * grid.rows;
      const fields = new Float32Array(frames.length * length).fill(-1);
      const [{ match }, read] = [createLocalMatcher(reference, grid, noise), createAreaReader(frames, "brightness")];
      for (const [index, frame] of frames.entries()) {
        const area = read(frame);
        if (area) fields.set(match(area.image, frame.start, fromGrid(area.covered)), index * length);
      }
      return { fields };
    }),
};

export const sumTask: Task<SumInput, { sums: Float32Array }> = {
  name: "sum_dewarped",
  run: ({ frames, grid, channels }) =>
    withScratch(() => {
      const [total, read] = [createDewarpedSum(grid, channels), createAreaReader(frames, "planes")];
      for (const frame of frames) {
        const area = read(frame);
        if (area) total.add(area.image, frame.source.bayer, frame.field, fromGrid(area.covered));
      }
      return { sums: total.read() };
    }),
};
