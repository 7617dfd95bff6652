import type { ByteRange } from "./bucket";

/** Sorted, within the file, and joined where they lie less than `gapBytes` apart. */
export function mergeRanges(ranges: ByteRange[], fileBytes: number, gapBytes: number = 0): ByteRange[] {
  const merged: ByteRange[] = [];
  for (const [start, end] of overlapOf(ranges, [[0, fileBytes]]).sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && start <= last[1] + gapBytes) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  return merged;
}

export function overlapOf(first: ByteRange[], second: ByteRange[]): ByteRange[] {
  const pairs = first.flatMap(([a, b]) => second.map(([c, d]): ByteRange => [Math.max(a, c), Math.min(b, d)]));
  return pairs.filter(([start, end]) => start < end);
}

export function withoutRanges(ranges: ByteRange[], taken: ByteRange[]): ByteRange[] {
  const outside = ([start, end]: ByteRange): ByteRange[] => [
    [0, start],
    [end, Number.POSITIVE_INFINITY],
  ];
  return taken.reduce((left, range) => overlapOf(left, outside(range)), ranges);
}

export function bytesIn(ranges: ByteRange[]): number {
  return ranges.reduce((total, [start, end]) => total + end - start, 0);
}
