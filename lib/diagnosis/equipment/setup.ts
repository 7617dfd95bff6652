import type { LazyFrame } from "../../frames/frame-set";
import type { Point } from "../../imaging/transform";
import type { Light } from "../night/session";
import type { Survey } from "../survey/schema";

/** What the checks on the equipment go by. */
export type Setup = {
  survey: Survey;
  /** The lights that the survey stands for, and the recipe of one of them. */
  lights: Light[];
  frame: LazyFrame;
  /** What Calibrate warned of. */
  warnings: string[];
};

export function pathsOf({ lights }: Setup): string[] {
  return lights.map(({ path }) => path);
}

/** Such as "top left", for steps of −1, 0 or 1 from the middle of the upright frame. */
export function placeName({ x, y }: Point): string {
  return [["top", "", "bottom"][y + 1], ["left", "", "right"][x + 1]].filter(Boolean).join(" ") || "middle";
}
