const GOLDEN_FRACTION: f64 = 0.6180339887;

/**
 * Appends to `values` up to `count` finite pixels, picked on a scattered lattice from every second column and row.
 * With a `gap`, it takes each one's absolute difference from the pixel that many bytes on. Returns how many.
 */
export function sampleLattice(
  pixels: usize,
  stride: usize,
  columns: i32,
  rows: i32,
  count: i32,
  gap: usize,
  values: usize,
): i32 {
  const total = min(count, columns * rows);
  const rowStep = f64(rows) / total;
  let across: f64 = 0.3;
  let kept = 0;
  for (let i = 0; i < total; i++) {
    across += GOLDEN_FRACTION;
    across -= Math.floor(across);
    const at = pixels + 2 * usize((i + 0.5) * rowStep) * stride + 8 * usize(across * columns);
    const value = gap ? abs<f32>(load<f32>(at) - load<f32>(at + gap)) : load<f32>(at);
    store<f32>(values + kept * 4, value);
    kept += i32(value * 0 === 0);
  }
  return kept;
}

/** Moves the values below the pivot to the front, without a branch to mispredict. Returns where they end. */
function partition(start: usize, end: usize, pivot: f32, orEqual: bool): usize {
  let split = start;
  for (let at = start; at < end; at += 4) {
    const value = load<f32>(at);
    store<f32>(at, load<f32>(split));
    store<f32>(split, value);
    split += usize(orEqual ? value <= pivot : value < pivot) << 2;
  }
  return split;
}

function selectAt(values: usize, count: usize, wanted: usize): f32 {
  let start = values;
  let end = values + count * 4;
  while (end - start > 4) {
    const pivot = load<f32>(start + (((end - start) >> 3) << 2));
    const below = inline.always(partition(start, end, pivot, false));
    if (wanted < below) end = below;
    else if (below > start) start = below;
    else {
      start = inline.always(partition(start, end, pivot, true));
      if (wanted < start) return pivot;
    }
  }
  return load<f32>(wanted);
}

/** The median of floats that hold no NaN, which it reorders. NaN if there are none. */
export function medianOf(values: usize, count: usize): f32 {
  if (count === 0) return f32.NaN;
  const middle = values + (count >> 1) * 4;
  const upper = selectAt(values, count, middle);
  if (count & 1) return upper;
  let lower = load<f32>(values);
  for (let at = values; at < middle; at += 4) lower = max<f32>(lower, load<f32>(at));
  return (lower + upper) / 2;
}

/** The root mean square of the values up to `limit`. */
export function clippedRms(values: usize, count: usize, limit: f32): f64 {
  let squares: f64 = 0;
  let inside = 0;
  for (let at = values; at < values + count * 4; at += 4) {
    const value = load<f32>(at);
    if (value > limit) continue;
    squares += f64(value) * value;
    inside++;
  }
  return Math.sqrt(squares / inside);
}

/**
 * Adds to each block of `factor` × `factor` pixels the sum of some of its pixels, times `share`. `cells` has a bit for
 * each position in the 2×2 cell that counts. Rows of blocks are packed.
 */
export function sumBlocks(
  pixels: usize,
  stride: usize,
  height: i32,
  factor: i32,
  cells: i32,
  share: f64,
  blocks: usize,
  width: i32,
): void {
  for (let y = 0; y < height; y++) {
    const inRow = (cells >> (2 * (y & 1))) & 3;
    if (inRow === 0) continue;
    const step = inRow === 3 ? 4 : 8;
    let at = pixels + usize(y) * stride + (inRow === 2 ? 4 : 0);
    for (let block = blocks + (y / factor) * width * 4, x = 0; x < width; x++, block += 4) {
      let total: f32 = 0;
      for (const end = at + factor * 4; at < end; at += step) total += load<f32>(at);
      store<f32>(block, load<f32>(block) + total * f32(share));
    }
  }
}
