// The values of a parameter that are worth seeing side by side.
import type { ParameterInfo } from "../modules/info";

const MOST_VARIANTS = 4;
/** A number's neighbours lie this share of it away or, near zero, of a third of its range. */
const SPREAD = 0.35;

/** `present` is the value in use: for "auto", what the last run chose. Fewer than two values leave nothing to compare. */
export function valuesAround(
  { kind, choices = {}, min = 0, max = 1, integer }: ParameterInfo,
  present: unknown,
): unknown[] {
  if (kind === "boolean") return [false, true];
  if (kind === "choice") {
    const values = Object.keys(choices).filter((choice) => choice !== "auto");
    return [...values.filter((value) => value === present), ...values.filter((value) => value !== present)].slice(
      0,
      MOST_VARIANTS,
    );
  }
  if (kind !== "number" || typeof present !== "number") return [];
  const step = Math.max(
    integer ? 1 : 0,
    SPREAD * (Math.abs(present) > (max - min) / 20 ? Math.abs(present) : (max - min) / 3),
  );
  const tidy = (value: number): number =>
    Math.max(min, Math.min(max, integer ? Math.round(value) : Number(value.toPrecision(2))));
  return [...new Set([tidy(present - step), present, tidy(present + step)])];
}
