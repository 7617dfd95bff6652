export { calibrate, findSpikes } from "./calibrate";
export { copyRows, decode } from "./decode";
export { demosaicMalvar } from "./demosaic";
export { binByTwo, findPeaks, smoothByThree } from "./detect";
export { combine } from "./reject";
export { mirrorRows, subtractPlane, warpAnyAngle, warpUpright } from "./warp";
