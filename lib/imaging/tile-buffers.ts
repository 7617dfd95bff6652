import { allocate, copyIn, floatsAt, kernels } from "../compute/memory";
import type { Size } from "../formats/image";

/** Planes of one size in kernel memory, by address, with room around each for filters that reach `reachPx`. */
export type TileBuffers = {
  bytes: number;
  create(pixels?: Float32Array): number;
  read(address: number): Float32Array;
  /** Across, then down. The target may be the source. `taps` is the centre's weight, then one side's. */
  blur(source: number, target: number, taps: number[], spacing?: number): void;
  erode(source: number, target: number, radiusPx: number): void;
};

export function createTileBuffers({ width, height }: Size, reachPx: number): TileBuffers {
  const bytes = 4 * width * height;
  const guard = 4 * width * (reachPx + 1);
  function create(pixels?: Float32Array): number {
    const address = allocate(bytes + 2 * guard) + guard;
    floatsAt(address - guard, guard / 4).fill(0);
    floatsAt(address + bytes, guard / 4).fill(0);
    if (pixels) floatsAt(address, pixels.length).set(pixels);
    return address;
  }
  const between = create();
  return {
    bytes,
    create,
    read: (address) => floatsAt(address, width * height),
    blur(source, target, taps, spacing = 1): void {
      const weights = copyIn(Float32Array.from(taps));
      kernels().convolve(source, between, bytes, 4 * spacing, weights, taps.length - 1);
      kernels().convolve(between, target, bytes, 4 * spacing * width, weights, taps.length - 1);
    },
    erode(source, target, radiusPx): void {
      kernels().erode(source, between, bytes, 4, radiusPx);
      kernels().erode(between, target, bytes, 4 * width, radiusPx);
    },
  };
}

export function gaussianTaps(sigmaPx: number): number[] {
  const taps = Array.from({ length: Math.ceil(3 * sigmaPx) + 1 }, (_, i) => Math.exp(-0.5 * (i / sigmaPx) ** 2));
  const total = 2 * taps.reduce((a, b) => a + b) - taps[0];
  return taps.map((tap) => tap / total);
}
