/** 0 up to `low`, 1 from `high`, and an S between them. No data gives 0. */
export function smoothStep(low: number, high: number, value: number): number {
  const share = (value - low) / (high - low);
  return share >= 1 ? 1 : share > 0 ? share * share * (3 - 2 * share) : 0;
}
