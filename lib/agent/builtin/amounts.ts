// The arithmetic of relative changes.
import type { ParameterInfo } from "../../modules/info";
import type { Step } from "../../workflow/schema";

/** The share of its value by which "brighter" moves a number. */
const NUDGES = { slightly: 0.12, plain: 0.25, greatly: 0.5 };
export type Degree = keyof typeof NUDGES;

/** For "auto", what the last run chose; the mean, where it chose for each channel. */
export function presentNumber(parameter: ParameterInfo, step: Step | undefined): number | undefined {
  const value = step?.parameters[parameter.name] ?? parameter.default;
  const resolved = value === "auto" ? step?.decisions?.find((made) => made.parameter === parameter.name)?.value : value;
  if (Array.isArray(resolved) && resolved.length > 0) return resolved.reduce((a, b) => a + b) / resolved.length;
  return typeof resolved === "number" ? resolved : undefined;
}

export function withinRange({ min = -Infinity, max = Infinity, integer }: ParameterInfo, value: number): number {
  return Math.min(max, Math.max(min, integer ? Math.round(value) : Number(value.toPrecision(3))));
}

export function nudgedValue(parameter: ParameterInfo, present: number, sign: number, degree: Degree): number {
  const { min = 0, max = 1, integer } = parameter;
  const amount = NUDGES[degree] * (Math.abs(present) || (max - min) / 2);
  return withinRange(parameter, present + sign * (integer ? Math.max(1, Math.round(amount)) : amount));
}
