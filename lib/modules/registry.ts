import { calibrate } from "./calibrate";
import { exportPicture } from "./export";
import type { Module } from "./module";
import { register } from "./register";
import { stack } from "./stack";
import { stretch } from "./stretch";

export const MODULES: readonly Module[] = [calibrate, register, stack, stretch, exportPicture];

export function findModule(name: string): Module | undefined {
  return MODULES.find((module) => module.name === name);
}
