import type { Point } from "./transform";

function basis(a: Point, b: Point): number {
  const squared = (a.x - b.x) ** 2 + (a.y - b.y) ** 2;
  return squared > 0 ? 0.5 * squared * Math.log(squared) : 0;
}

/** Gaussian elimination with pivoting, in place. Each row ends in its right-hand sides, which become the solutions. */
function solve(rows: Float64Array[]): void {
  const n = rows.length;
  for (let i = 0; i < n; i++) {
    let best = i;
    for (let j = i + 1; j < n; j++) if (Math.abs(rows[j][i]) > Math.abs(rows[best][i])) best = j;
    [rows[i], rows[best]] = [rows[best], rows[i]];
    const pivot = rows[i];
    for (let j = i + 1; j < n; j++) {
      const [row, factor] = [rows[j], rows[j][i] / pivot[i]];
      for (let k = i; k < row.length; k++) row[k] -= factor * pivot[k];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = n; k < rows[i].length; k++) {
      for (let j = i + 1; j < n; j++) rows[i][k] -= rows[i][j] * rows[j][k];
      rows[i][k] /= rows[i][i];
    }
  }
}

/** Smoothing thin-plate splines (Duchon, 1977), one for each of the points' values. Positions should span about 1. */
export function fitSplines(points: (Point & { values: number[] })[], smoothing: number): (at: Point) => number[] {
  const n = points.length;
  const zeros = points[0].values.map(() => 0);
  const plane = ({ x, y }: Point): number[] => [1, x, y];
  const rows = [
    ...points.map((point, i) => [
      ...points.map((other, j) => (i === j ? smoothing : basis(point, other))),
      ...plane(point),
      ...point.values,
    ]),
    ...[0, 1, 2].map((term) => [...points.map((point) => plane(point)[term]), 0, 0, 0, ...zeros]),
  ].map((row) => Float64Array.from(row));
  solve(rows);
  const solutions = zeros.map((_, index) => Float64Array.from(rows, (row) => row[n + 3 + index]));
  const terms = new Float64Array(n + 3);
  return (at) => {
    for (let i = 0; i < n; i++) terms[i] = basis(at, points[i]);
    terms.set(plane(at), n);
    return solutions.map((solution) => {
      let total = 0;
      for (let i = 0; i < terms.length; i++) total += terms[i] * solution[i];
      return total;
    });
  };
}
