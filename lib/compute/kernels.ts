/** Every argument is a number: an address in kernel memory, a stride in bytes, a count or a value. */
type Kernel = (...args: number[]) => number;

type KernelName =
  | "addDewarped"
  | "averageBlocks"
  | "binByTwo"
  | "calibrate"
  | "centreAbove"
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
  | "matchCells"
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
  | "sumProducts"
  | "tallyRejections"
  | "warpAnyAngle"
  | "warpUpright";

/** The exports of assembly/entry.ts, each documented where it is written. */
export type Kernels = { memory: WebAssembly.Memory } & Record<KernelName, Kernel>;
