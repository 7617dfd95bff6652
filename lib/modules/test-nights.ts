// For tests: a simulated night taken through calibrate, register and stack.
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type { Executor } from "../compute/task";
import type { Image } from "../formats/image";
import { readImage } from "../formats/reader";
import { scratchFolder } from "../formats/test-files";
import { simulateNight, type Truth } from "../frames/simulator/night";
import type { NightOptions } from "../frames/simulator/options";
import { median, sum } from "../imaging/statistics";
import type { Point } from "../imaging/transform";
import { calibrate } from "./calibrate";
import { register } from "./register";
import { stack } from "./stack";
import { runModule, type StepResult } from "./test-steps";

export const FULL_SCALE_ADU = 65535;

export type TestNight = { truth: Truth; inputs: Record<string, string> };
type Step = "calibrate" | "register" | "stack";

export async function makeNight(options: NightOptions): Promise<TestNight> {
  const folder = scratchFolder();
  const truth = await simulateNight(folder, options);
  const ports = calibrate.inputs.map(({ name }) => [name, join(folder, name)]).filter(([, path]) => existsSync(path));
  return { truth, inputs: Object.fromEntries(ports) };
}

/** Unless told otherwise it aligns on the first light, in which the stars lie where the truth says. */
export async function stackNight(
  { truth, inputs }: TestNight,
  given: Partial<Record<Step, Record<string, unknown>>> = {},
  executor?: Executor,
): Promise<Record<Step, StepResult> & { image: Image }> {
  const calibrated = await runModule(calibrate, inputs, given.calibrate, executor);
  const reference = basename(truth.lights[0].path);
  const registered = await runModule(
    register,
    { calibrated: calibrated.path },
    { reference, ...given.register },
    executor,
  );
  const stacked = await runModule(stack, { registered: registered.path }, given.stack, executor);
  return { calibrate: calibrated, register: registered, stack: stacked, image: (await readImage(stacked.path)).image };
}

/** The counts in the square within `reach` of a point, row by row. */
export function patchOf({ width, height, data }: Image, plane: number, centre: Point, reach: number): number[] {
  const steps = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  const at = (plane * height + Math.round(centre.y)) * width + Math.round(centre.x);
  return steps.flatMap((dy) => steps.map((dx) => FULL_SCALE_ADU * data[at + dy * width + dx]));
}

/** For the lone, unsaturated stars: the median of flux over true flux, and of the distance from the true place. */
export function compareStars(image: Image, plane: number, { stars }: Truth): { fluxRatio: number; missPx: number } {
  const inside = ({ x, y }: Point): boolean => Math.min(x, y, image.width - x, image.height - y) > 20;
  const alone = (star: Point): boolean =>
    stars.every((other) => other === star || Math.hypot(other.x - star.x, other.y - star.y) > 14);
  const measured = stars
    .filter((star) => inside(star) && alone(star) && star.flux[plane] < 1e5)
    .map((star) => {
      const sky = median(patchOf(image, plane, star, 14));
      const core = patchOf(image, plane, star, 4).map((value) => value - sky);
      const centre = (stepOf: (i: number) => number): number =>
        sum(core.map((value, i) => value * (stepOf(i) - 4))) / sum(core);
      const missX = Math.round(star.x) + centre((i) => i % 9) - star.x;
      const missY = Math.round(star.y) + centre((i) => Math.floor(i / 9)) - star.y;
      return {
        ratio: sum(patchOf(image, plane, star, 7).map((value) => value - sky)) / star.flux[plane],
        miss: Math.hypot(missX, missY),
      };
    });
  return { fluxRatio: median(measured.map(({ ratio }) => ratio)), missPx: median(measured.map(({ miss }) => miss)) };
}
