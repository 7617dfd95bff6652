import { allocate, copyIn, kernels } from "../compute/memory";
import { esdLimit } from "./esd";
import { sortingNetwork } from "./sorting-network";
import { median } from "./statistics";

const METHOD_CODES = {
  mean: 0,
  median: 1,
  sigma_clip: 2,
  winsorized: 3,
  percentile: 4,
  linear_fit: 5,
  esd: 6,
} as const;
export type RejectionMethod = keyof typeof METHOD_CODES;
export const REJECTION_METHODS = Object.keys(METHOD_CODES) as RejectionMethod[];

export type Rejection = {
  method: RejectionMethod;
  sigma: number;
  iterations: number;
  /** For percentile clipping: the allowed deviation as a share of the median's height above the sky. */
  share: number;
};

/** One frame's part in a plane. No value within `sigma × noise` of the centre is rejected. */
export type Contribution = { weight: number; noise: number };

/** The addresses of a combined plane: floats, and integer counts of the frames that cover and that were kept. */
export type Combined = { result: number; coverage: number; kept: number };

/** Iterating methods refine their first estimate on every frame, so it can come from a sample this large. */
const SAMPLE_FRAMES = 11;
/** The kernel holds 16 pixels of a frame together. */
const BLOCK_BYTES = 64;

const ESD_SIGNIFICANCE = 0.05;

const networks = new Map<number, Int32Array>();

function loadNetwork(size: number): number {
  let network = networks.get(size);
  if (!network) {
    const offsets = sortingNetwork(size).map((index) => index * BLOCK_BYTES);
    network = Int32Array.from([size, offsets.length / 2].concat(offsets));
    if (networks.size > 4) networks.clear();
    networks.set(size, network);
  }
  return copyIn(network);
}

/** Prepares, in kernel memory, to combine planes of `pixels` pixels whose frames lie `frameBytes` apart. */
export function createCombiner(
  rejection: Rejection,
  contributions: Contribution[],
  pixels: number,
): (stack: number, frameBytes: number) => Combined {
  const { method, sigma, iterations, share } = rejection;
  const frames = contributions.length;
  const refines = method === "winsorized" || (method === "sigma_clip" && iterations > 1);
  const full = loadNetwork(method === "mean" ? 1 : frames);
  const sample = refines && frames > SAMPLE_FRAMES ? loadNetwork(SAMPLE_FRAMES) : full;
  const limits = Array.from({ length: method === "esd" ? frames + 1 : 0 }, (_, count) =>
    esdLimit(count, ESD_SIGNIFICANCE),
  );
  const table = copyIn(
    Float32Array.from([...contributions.flatMap(({ weight, noise }) => [weight, sigma * noise]), ...limits]),
  );
  const typicalNoise = median(contributions.map(({ noise }) => noise));
  const work = allocate(2 * BLOCK_BYTES * frames);
  const combined = { result: allocate(pixels * 4), coverage: allocate(pixels * 4), kept: allocate(pixels * 4) };
  return (stack, frameBytes) => {
    // biome-ignore format: a kernel's arguments read better in their groups
    kernels().combine(stack, frameBytes, frames, pixels, METHOD_CODES[method], sigma, iterations, share, typicalNoise,
      table, sample, full, work, combined.result, combined.coverage, combined.kept);
    return combined;
  };
}
