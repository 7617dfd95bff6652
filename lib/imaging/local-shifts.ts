// How the air has moved each part of a frame: Lucas and Kanade's method on a grid, from wide windows to narrow ones.
import { allocate, copyIn, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Image, Rect } from "../formats/image";
import { smoothingsOf } from "./detail-bands";
import { blurGrid, GRID_MARGIN_PX, type Grid, LARGEST_SHIFT_PX, pointsWithin } from "./point-grid";
import { quantile, sum } from "./statistics";
import type { Point } from "./transform";

/** The levels of smoothing between which the coarse and the fine detail lie. */
const BANDS = [
  [2, 4],
  [1, 3],
];
/** Each round's band, and its window's σ in cells. */
const ROUNDS = [
  [0, 2.5],
  [0, 1],
  [1, 0.7],
  [1, 0.7],
];
const SHARPNESS_WINDOW_CELLS = 1.2;
/** The share of a frame's noise variance that reaches a shift, through the band and the window. */
const NOISE_SHARE = 0.15;
/** Even with no noise, a point with this share of the mean detail is left half to its neighbours. */
const FAINT_SHARE = 0.002;
/** A cell gets no more say for detail beyond this share of a frame's noise, or of the strongest cell's detail. */
const AMPLE_DETAIL = 0.02;
const AMPLE_SHARE = 0.003;

/** A cell with less detail than this share of a frame's noise is empty sky, and is not read. */
const EMPTY_DETAIL = 0.001;

/** For each cell, the sums of products of the slopes across and down. */
type Tensor = [xx: Float32Array, xy: Float32Array, yy: Float32Array];
type Band = { address: number; tensor: Tensor; own: Float32Array[]; says: Float32Array };

export type LocalMatcher = {
  /** The expected error of each point's shift, in pixels. */
  errorsPx: Float32Array;
  /**
   * Three planes of the grid: the shifts across and down, and the sharpness as a share of the reference's, which is −1
   * where the point lies outside `covered`.
   */
  match(frame: Image, start: Point, covered: Rect): Float32Array;
};

function tensorOf(pixels: Float32Array, width: number, { columns, rows, cellPx }: Grid): Tensor {
  const [xx, xy, yy] = [0, 1, 2].map(() => new Float32Array(columns * rows));
  for (let y = 0; y < rows * cellPx; y++) {
    for (let column = 0; column < columns; column++) {
      let [a, b, c] = [0, 0, 0];
      const first = (y + GRID_MARGIN_PX) * width + GRID_MARGIN_PX + column * cellPx;
      for (let at = first; at < first + cellPx; at++) {
        const across = (pixels[at + 1] - pixels[at - 1]) / 2;
        const down = (pixels[at + width] - pixels[at - width]) / 2;
        a += across * across;
        b += across * down;
        c += down * down;
      }
      const point = Math.floor(y / cellPx) * columns + column;
      xx[point] += a;
      xy[point] += b;
      yy[point] += c;
    }
  }
  return [xx, xy, yy];
}

/** A limb has a hundred times the contrast of the belts beside it, and would otherwise drag their points along. */
function saysOf([xx, , yy]: Tensor, noiseEnergy: number): Float32Array {
  const energies = xx.map((across, i) => across + yy[i]);
  const ample = Math.max(AMPLE_DETAIL * noiseEnergy, AMPLE_SHARE * quantile(energies, 1)) + 1e-20;
  return energies.map((energy) => ample / (ample + energy));
}

/** Images are one plane of the grid's area with its margin. The matcher lasts until the enclosing `withScratch` ends. */
export function createLocalMatcher(reference: Image, grid: Grid, noise: number): LocalMatcher {
  const { columns, rows, cellPx } = grid;
  const count = columns * rows;
  const corner = 4 * GRID_MARGIN_PX * (reference.width + 1);
  function sumsOf(image: number, known: number, shifts: Float32Array, wanted: Uint8Array): Float32Array[] {
    return withScratch(() => {
      const sums = allocate(12 * count);
      floatsAt(sums, 3 * count).fill(0);
      kernels().matchCells(
        image + corner,
        known + corner,
        4 * reference.width,
        columns,
        rows,
        cellPx,
        copyIn(shifts),
        copyIn(wanted),
        sums,
      );
      return [0, 1, 2].map((plane) => floatsAt(sums + 4 * plane * count, count).slice());
    });
  }
  const { band, buffers } = smoothingsOf(reference, 4);
  const bands = BANDS.map(([finer, coarser]): Band => {
    const address = band(finer, coarser);
    const own = sumsOf(address, address, new Float32Array(2 * count), new Uint8Array(count).fill(1));
    const tensor = tensorOf(buffers.read(address), reference.width, grid);
    return { address, own, tensor, says: saysOf(tensor, noise ** 2 * cellPx ** 2) };
  });
  const rounds = ROUNDS.map(([index, sigma]) => {
    const { tensor, says } = bands[index];
    const windowed = tensor.map((part) =>
      blurGrid(
        part.map((value, i) => value * says[i]),
        grid,
        sigma,
      ),
    );
    const doubt =
      NOISE_SHARE * noise ** 2 + (FAINT_SHARE * (sum(windowed[0]) + sum(windowed[2]))) / (2 * count) + 1e-20;
    return { index, sigma, windowed, doubt };
  });
  const detail = blurGrid(bands[1].own[2], grid, SHARPNESS_WINDOW_CELLS);
  const detailDoubt = (FAINT_SHARE * sum(detail)) / count + 100 * noise ** 2 + 1e-20;

  const hasDetail = Uint8Array.from(bands[1].own[2], (energy) => Number(energy > EMPTY_DETAIL * (noise * cellPx) ** 2));

  /** How much of the reference's detail the frame shows, over the points that were read. */
  function gainOf(alike: Float32Array, { own }: Band, isRead: Uint8Array): number {
    let [shown, known] = [0, 0];
    for (let i = 0; i < count; i++) {
      shown += isRead[i] * alike[i];
      known += isRead[i] * own[2][i];
    }
    return shown / known || 0;
  }

  /** Gives each cell's likeness to the reference. That is linear in the frame, so its noise does not count as detail. */
  function refine(
    field: Float32Array,
    image: number,
    round: (typeof rounds)[number],
    isRead: Uint8Array,
  ): Float32Array {
    const { tensor, own, address, says } = bands[round.index];
    const [across, down, alike] = sumsOf(image, address, field, isRead);
    const scale = 1 / Math.max(0.4, gainOf(alike, bands[round.index], isRead));
    // Each cell's equations for its whole shift, so that a window averages shifts and not their corrections.
    for (let i = 0; i < count; i++) {
      const dx = field[i];
      const dy = field[count + i];
      across[i] = isRead[i] * (own[0][i] - scale * across[i]) + tensor[0][i] * dx + tensor[1][i] * dy;
      down[i] = isRead[i] * (own[1][i] - scale * down[i]) + tensor[1][i] * dx + tensor[2][i] * dy;
      across[i] *= says[i];
      down[i] *= says[i];
    }
    const [sumX, sumY] = [across, down].map((part) => blurGrid(part, grid, round.sigma));
    const { windowed, doubt } = round;
    for (let i = 0; i < count; i++) {
      const xx = windowed[0][i] + doubt;
      const xy = windowed[1][i];
      const yy = windowed[2][i] + doubt;
      const x = sumX[i] + doubt * field[i];
      const y = sumY[i] + doubt * field[count + i];
      const determinant = xx * yy - xy * xy;
      field[i] = Math.max(-LARGEST_SHIFT_PX, Math.min(LARGEST_SHIFT_PX, (yy * x - xy * y) / determinant || 0));
      field[count + i] = Math.max(-LARGEST_SHIFT_PX, Math.min(LARGEST_SHIFT_PX, (xx * y - xy * x) / determinant || 0));
    }
    return alike;
  }

  function match(frame: Image, start: Point, covered: Rect): Float32Array {
    const field = new Float32Array(3 * count).fill(start.x, 0, count).fill(start.y, count, 2 * count);
    const isCovered = pointsWithin(grid, covered);
    const smoothings = smoothingsOf(frame, 4);
    const images = BANDS.map(([finer, coarser]) => smoothings.band(finer, coarser, smoothings.levels[coarser]));
    const isRead = isCovered.map((value, i) => value & hasDetail[i]);
    const alike = rounds.map((round) => refine(field, images[round.index], round, isRead))[rounds.length - 1];
    const overall = gainOf(alike, bands[1], isRead);
    for (let i = 0; i < count; i++) if (!isRead[i]) alike[i] = overall * bands[1].own[2][i];
    const shown = blurGrid(alike, grid, SHARPNESS_WINDOW_CELLS);
    for (let i = 0; i < count; i++) {
      field[2 * count + i] = isCovered[i]
        ? Math.max(0, (shown[i] + detailDoubt * overall) / (detail[i] + detailDoubt))
        : -1;
    }
    return field;
  }

  const [xx, , yy] = bands[1].tensor.map((part) => blurGrid(part, grid, rounds[rounds.length - 1].sigma));
  return {
    errorsPx: xx.map((across, i) => Math.sqrt((2 * NOISE_SHARE * noise ** 2) / (across + yy[i] + 1e-20))),
    match: (frame, start, covered) => withScratch(() => match(frame, start, covered)),
  };
}
