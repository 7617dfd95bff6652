import { solveCholesky } from "../polynomial";

/** An unknown's index, and its factor in an equation. */
export type Term = [index: number, factor: number];

export type Equations = {
  /** Asks that the terms add up to `value`. */
  add(terms: Term[], value: number, weight: number): void;
  /** The least-squares solution. Null where the equations do not fix every unknown. */
  solve(): Float64Array | null;
};

/** Linear equations that each name a few of many unknowns. */
export function createEquations(unknowns: number): Equations {
  const matrix = new Float64Array(unknowns * unknowns);
  const right = new Float64Array(unknowns);
  return {
    add(terms, value, weight) {
      for (const [row, factor] of terms) {
        right[row] += weight * factor * value;
        for (const [column, other] of terms) matrix[row * unknowns + column] += weight * factor * other;
      }
    },
    solve: () => solveCholesky(matrix, right),
  };
}
