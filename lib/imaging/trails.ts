// Pixel rejection takes a trail's core and leaves its edges, and misses a faint trail altogether. In a small stack
// that shows, so blocks in which one frame stands above the rest are dropped from it, with their neighbours.
import { allocate, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Tile } from "./warp";

const BLOCK_PX = 4;
/** In the noise of a block's mean, allowing for that of the stack and for correlated pixels. */
const TRAIL_SIGMA = 6;
/** Seeing moves light between blocks by up to this share of the brightest one near. */
const SEEING_SHARE = 0.35;

function blockMeans(address: number, { width, height }: Tile): Float32Array {
  const [columns, rows] = [width / BLOCK_PX, height / BLOCK_PX];
  return withScratch(() => {
    const [work, means] = [allocate(8 * width + 32), allocate(4 * columns * rows)];
    for (let row = 0; row < rows; row++) {
      kernels().averageBlocks(
        address + 4 * row * BLOCK_PX * width,
        width,
        BLOCK_PX,
        BLOCK_PX,
        work,
        means + 4 * row * columns,
      );
    }
    return floatsAt(means, columns * rows).slice();
  });
}

/** Blanks the trails in each frame's tile. `stacked` is a first result for `plane`, with the sky at zero. */
export function blankTrails(tiles: Tile[], noises: number[], plane: number, stacked: number): void {
  const [{ width, height }] = tiles;
  const [columns, rows] = [width / BLOCK_PX, height / BLOCK_PX];
  const around = (block: number): number[] =>
    [-1, 0, 1].flatMap((dy) =>
      [-1, 0, 1].flatMap((dx) => {
        const [column, row] = [(block % columns) + dx, Math.floor(block / columns) + dy];
        return column >= 0 && row >= 0 && column < columns && row < rows ? row * columns + column : [];
      }),
    );
  const usual = blockMeans(stacked, tiles[0]);
  const dropped = new Uint8Array(usual.length);
  tiles.forEach((tile, frame) => {
    const own = blockMeans(tile.address + plane * tile.planeBytes, tile);
    const limit = (TRAIL_SIGMA * noises[frame]) / BLOCK_PX;
    const blocks = new Set<number>();
    for (let block = 0; block < own.length; block++) {
      const excess = own[block] - usual[block];
      if (!(excess > limit)) continue;
      const near = around(block);
      if (excess > SEEING_SHARE * Math.max(...near.map((other) => usual[other])))
        for (const other of near) blocks.add(other);
    }
    for (const block of blocks) {
      // Most frames must stay, or it is they that are odd.
      if (2 * ++dropped[block] >= tiles.length) continue;
      const first = BLOCK_PX * (Math.floor(block / columns) * width + (block % columns));
      for (let index = 0; index < tile.planes; index++) {
        const pixels = floatsAt(tile.address + index * tile.planeBytes, width * height);
        for (let row = 0; row < BLOCK_PX; row++)
          pixels.fill(Number.NaN, first + row * width, first + row * width + BLOCK_PX);
      }
    }
  });
}
