/** Coefficients of 1, u, v, u², uv, v², u³, u²v, uv², v³, as far as they go, with u = x/1000 and v = y/1000. */
export type Polynomial = number[];

export type Observation = { x: number; y: number; value: number; weight: number };

/** Keeps the powers of a pixel position near 1. */
export const POLYNOMIAL_UNIT_PX = 1000;

export function termCount(order: number): number {
  return ((order + 1) * (order + 2)) / 2;
}

export function evaluate(c: Polynomial, x: number, y: number): number {
  if (c.length === 1) return c[0];
  const u = x / POLYNOMIAL_UNIT_PX;
  const v = y / POLYNOMIAL_UNIT_PX;
  let value = c[0] + c[1] * u + c[2] * v;
  if (c.length > 3) value += u * (c[3] * u + c[4] * v) + c[5] * v * v;
  if (c.length > 6) value += u * u * (c[6] * u + c[7] * v) + v * v * (c[8] * u + c[9] * v);
  return value;
}

/** Solves symmetric positive-definite equations in place, from the lower triangle. Null if they are singular. */
export function solveCholesky(matrix: Float64Array, right: Float64Array): Float64Array | null {
  const n = right.length;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let value = matrix[i * n + j];
      for (let k = 0; k < j; k++) value -= matrix[i * n + k] * matrix[j * n + k];
      if (i === j && !(value > 1e-13 * matrix[i * n + i])) return null;
      matrix[i * n + j] = i === j ? Math.sqrt(value) : value / matrix[j * n + j];
    }
    for (let k = 0; k < i; k++) right[i] -= matrix[i * n + k] * right[k];
    right[i] /= matrix[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) right[i] -= matrix[k * n + i] * right[k];
    right[i] /= matrix[i * n + i];
  }
  return right;
}

/** Weighted least squares, of order 0 to 3. Null where the observations do not fix every term. */
export function fitPolynomial(observations: Observation[], order: number): Polynomial | null {
  const n = termCount(order);
  const matrix = new Float64Array(n * n);
  const right = new Float64Array(n);
  const terms = new Float64Array(10).fill(1);
  for (const { x, y, value, weight } of observations) {
    const u = x / POLYNOMIAL_UNIT_PX;
    const v = y / POLYNOMIAL_UNIT_PX;
    for (let degree = 1, at = 1; degree <= order; degree++) {
      for (let i = 0; i < degree; i++, at++) terms[at] = terms[at - degree] * u;
      terms[at] = terms[at - degree - 1] * v;
      at++;
    }
    for (let i = 0; i < n; i++) {
      const weighted = weight * terms[i];
      right[i] += weighted * value;
      for (let j = 0; j <= i; j++) matrix[i * n + j] += weighted * terms[j];
    }
  }
  const solution = solveCholesky(matrix, right);
  return solution && Array.from(solution);
}
