import { background } from "./background";
import { calibrate } from "./calibrate";
import { colorCalibrate } from "./color-calibrate";
import { combine } from "./combine";
import { crop } from "./crop";
import { curves } from "./curves";
import { deconvolve } from "./deconvolve";
import { denoise } from "./denoise";
import { exportPicture } from "./export";
import { localContrast } from "./local-contrast";
import type { Module } from "./module";
import { pixelMath } from "./pixel-math";
import { reduceStars } from "./reduce-stars";
import { register } from "./register";
import { removeGreen } from "./remove-green";
import { resize } from "./resize";
import { saturation } from "./saturation";
import { separateStars } from "./separate-stars";
import { stack } from "./stack";
import { stretch } from "./stretch";

export const MODULES: readonly Module[] = [
  calibrate,
  register,
  stack,
  combine,
  crop,
  background,
  colorCalibrate,
  deconvolve,
  denoise,
  stretch,
  removeGreen,
  separateStars,
  reduceStars,
  localContrast,
  curves,
  saturation,
  pixelMath,
  resize,
  exportPicture,
];

export function findModule(name: string): Module | undefined {
  return MODULES.find((module) => module.name === name);
}
