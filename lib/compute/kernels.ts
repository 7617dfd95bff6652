/** Every argument is a number: an address in kernel memory, a stride in bytes, a count or a value. */
type Kernel = (...args: number[]) => number;

type KernelName =
  | "averageBlocks"
  | "binByTwo"
  | "calibrate"
  | "clippedRms"
  | "combine"
  | "convolve"
  | "copyRows"
  | "dampedRatio"
  | "decode"
  | "demosaicMalvar"
  | "demosaicRcd"
  | "drizzle"
  | "erode"
  | "findPeaks"
  | "findSpikes"
  | "gatherRows"
  | "invertFlat"
  | "medianOf"
  | "mirrorRows"
  | "mix"
  | "multiply"
  | "raiseTo"
  | "repairPixels"
  | "sampleLattice"
  | "shrink"
  | "smoothByThree"
  | "subtractPlane"
  | "sumBlocks"
  | "tallyRejections"
  | "warpAnyAngle"
  | "warpUpright";

/** The exports of assembly/entry.ts, each documented where it is written. */
export type Kernels = { memory: WebAssembly.Memory } & Record<KernelName, Kernel>;
