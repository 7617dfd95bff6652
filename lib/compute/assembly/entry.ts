export { calibrate, findSpikes, invertFlat } from "./calibrate";
export { copyRows, decode } from "./decode";
export { demosaicMalvar } from "./demosaic";
export { binByTwo, findPeaks, smoothByThree } from "./detect";
export { averageBlocks, convolve, dampedRatio, erode, mix, multiply, raiseTo, shrink } from "./filter";
export { combine, tallyRejections } from "./reject";
export { clippedRms, medianOf, sampleLattice } from "./sample";
export { mirrorRows, subtractPlane, warpAnyAngle, warpUpright } from "./warp";
