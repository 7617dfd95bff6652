import { addStars } from "./add-stars";
import { alignChannels } from "./align-channels";
import { annotate } from "./annotate";
import { background } from "./background";
import { balanceDisc } from "./balance-disc";
import { calibrate } from "./calibrate";
import { colorCalibrate } from "./color-calibrate";
import { colorMixer } from "./color-mixer";
import { combine } from "./combine";
import { crop } from "./crop";
import { curves } from "./curves";
import { deconvolve } from "./deconvolve";
import { denoise } from "./denoise";
import { exportPicture } from "./export";
import { hdr } from "./hdr";
import { listStars } from "./list-stars";
import { localContrast } from "./local-contrast";
import { look } from "./look";
import { luckyStack } from "./lucky-stack";
import { mask } from "./mask";
import type { Module } from "./module";
import { pixelMath } from "./pixel-math";
import { rankFrames } from "./rank-frames";
import { reduceStars } from "./reduce-stars";
import { register } from "./register";
import { removeGreen } from "./remove-green";
import { resize } from "./resize";
import { saturation } from "./saturation";
import { separateStars } from "./separate-stars";
import { solve } from "./solve";
import { stack } from "./stack";
import { stretch } from "./stretch";
import { stretchDisc } from "./stretch-disc";
import { tonalBalance } from "./tonal-balance";
import { upscale } from "./upscale";
import { warmth } from "./warmth";
import { wavelets } from "./wavelets";

export const MODULES: readonly Module[] = [
  calibrate,
  register,
  stack,
  rankFrames,
  luckyStack,
  combine,
  solve,
  crop,
  alignChannels,
  background,
  colorCalibrate,
  balanceDisc,
  deconvolve,
  denoise,
  wavelets,
  listStars,
  stretch,
  stretchDisc,
  hdr,
  removeGreen,
  separateStars,
  addStars,
  reduceStars,
  localContrast,
  mask,
  tonalBalance,
  curves,
  warmth,
  saturation,
  look,
  colorMixer,
  pixelMath,
  upscale,
  resize,
  annotate,
  exportPicture,
];

export function findModule(name: string): Module | undefined {
  return MODULES.find((module) => module.name === name);
}
