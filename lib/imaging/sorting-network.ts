/** The compare-and-swap steps, as a flat list of index pairs, of Batcher's odd-even merge sort. */
export function sortingNetwork(size: number): number[] {
  const pairs: number[] = [];
  for (let run = 1; run < size; run *= 2) {
    for (let gap = run; gap >= 1; gap >>= 1) {
      for (let start = gap % run; start + gap < size; start += 2 * gap) {
        for (let low = start; low < Math.min(start + gap, size - gap); low++) {
          const inOneMerge = Math.floor(low / (2 * run)) === Math.floor((low + gap) / (2 * run));
          if (inOneMerge) pairs.push(low, low + gap);
        }
      }
    }
  }
  return pairs;
}
