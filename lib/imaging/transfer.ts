// What every tone curve is built from.

/** Rises from 0 at 0 to 1 at 1. */
export type Curve = (value: number) => number;

/** `shadow` becomes 0, `highlight` 1, and the value `midtone` of the way between them 0.5. */
export type MidtoneCurve = { shadow: number; midtone: number; highlight: number };

export function midtoneTransfer(midtone: number, value: number): number {
  return ((midtone - 1) * value) / ((2 * midtone - 1) * value - midtone);
}

/** Leaves every value from 0 to 1 as it is. */
export const WHOLE_RANGE: MidtoneCurve = { shadow: 0, midtone: 0.5, highlight: 1 };
