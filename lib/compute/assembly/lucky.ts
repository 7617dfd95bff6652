// Measuring and stacking video frames. Widths are multiples of 4, and a grid's cells multiples of 8.

function total(lanes: v128): f32 {
  return (
    f32x4.extract_lane(lanes, 0) +
    f32x4.extract_lane(lanes, 1) +
    f32x4.extract_lane(lanes, 2) +
    f32x4.extract_lane(lanes, 3)
  );
}

/** Writes the sums of `a × b`, `a²` and `a` over a rectangle. */
export function sumProducts(
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  width: usize,
  height: usize,
  sums: usize,
): void {
  let products: f64 = 0;
  let squares: f64 = 0;
  let values: f64 = 0;
  for (let y: usize = 0; y < height; y++) {
    let product = f32x4.splat(0);
    let square = f32x4.splat(0);
    let value = f32x4.splat(0);
    for (let x: usize = 0; x < width * 4; x += 16) {
      const first = v128.load(a + y * aStride + x);
      product = f32x4.add(product, f32x4.mul(first, v128.load(b + y * bStride + x)));
      square = f32x4.add(square, f32x4.mul(first, first));
      value = f32x4.add(value, first);
    }
    products += total(product);
    squares += total(square);
    values += total(value);
  }
  store<f32>(sums, f32(products));
  store<f32>(sums, f32(squares), 4);
  store<f32>(sums, f32(values), 8);
}

/** Writes the count of pixels above `threshold`, and the x and y of the centre of their excess. */
export function centreAbove(
  pixels: usize,
  stride: usize,
  width: usize,
  height: usize,
  threshold: f32,
  result: usize,
): void {
  let count: f64 = 0;
  let mass: f64 = 0;
  let sumX: f64 = 0;
  let sumY: f64 = 0;
  const zero = f32x4.splat(0);
  for (let y: usize = 0; y < height; y++) {
    let counts = zero;
    let masses = zero;
    let moments = zero;
    let columns = f32x4(0, 1, 2, 3);
    for (let x: usize = 0; x < width * 4; x += 16) {
      const excess = f32x4.pmax(zero, f32x4.sub(v128.load(pixels + y * stride + x), f32x4.splat(threshold)));
      counts = f32x4.add(counts, v128.and(f32x4.gt(excess, zero), f32x4.splat(1)));
      masses = f32x4.add(masses, excess);
      moments = f32x4.add(moments, f32x4.mul(excess, columns));
      columns = f32x4.add(columns, f32x4.splat(4));
    }
    count += total(counts);
    mass += total(masses);
    sumX += total(moments);
    sumY += f64(total(masses)) * f64(y);
  }
  store<f32>(result, f32(count));
  store<f32>(result, f32(sumX / mass), 4);
  store<f32>(result, f32(sumY / mass), 8);
}

function between(from: v128, to: v128, share: v128): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), share));
}

/**
 * For each cell of the grid, reads `image` at that cell's shift, and sums its products with the reference's slope
 * across, its slope down, and the reference itself. `shifts` holds two planes of the grid and `sums` three.
 * A cell whose byte in `wanted` is 0 is passed over.
 */
export function matchCells(
  image: usize,
  reference: usize,
  stride: usize,
  columns: usize,
  rows: usize,
  cell: usize,
  shifts: usize,
  wanted: usize,
  sums: usize,
): void {
  const planeBytes = columns * rows * 4;
  for (let point: usize = 0; point < columns * rows; point++) {
    if (load<u8>(wanted + point) === 0) continue;
    const dx = load<f32>(shifts + point * 4);
    const dy = load<f32>(shifts + planeBytes + point * 4);
    const right = f32x4.splat(dx - floor(dx));
    const below = f32x4.splat(dy - floor(dy));
    const corner = (point / columns) * cell * stride + (point % columns) * cell * 4;
    const moved = image + corner + usize(i32(floor(dy)) * i32(stride) + i32(floor(dx)) * 4);
    let across = f32x4.splat(0);
    let down = across;
    let alike = across;
    for (let x: usize = 0; x < cell * 4; x += 16) {
      let from = moved + x;
      let at = reference + corner + x;
      let upper = inline.always(between(v128.load(from), v128.load(from, 4), right));
      for (let y: usize = 0; y < cell; y++, at += stride) {
        from += stride;
        const lower = inline.always(between(v128.load(from), v128.load(from, 4), right));
        const value = inline.always(between(upper, lower, below));
        across = f32x4.add(across, f32x4.mul(value, f32x4.sub(v128.load(at, 4), v128.load(at - 4))));
        down = f32x4.add(down, f32x4.mul(value, f32x4.sub(v128.load(at + stride), v128.load(at - stride))));
        alike = f32x4.add(alike, f32x4.mul(value, v128.load(at)));
        upper = lower;
      }
    }
    store<f32>(sums + point * 4, total(across) / 2);
    store<f32>(sums + planeBytes + point * 4, total(down) / 2);
    store<f32>(sums + 2 * planeBytes + point * 4, total(alike));
  }
}

function blend(grid: usize, right: usize, below: usize, across: f32, down: f32): f32 {
  const upper = load<f32>(grid) + (load<f32>(grid + right) - load<f32>(grid)) * across;
  const lower = load<f32>(grid + below) + (load<f32>(grid + below + right) - load<f32>(grid + below)) * across;
  return upper + (lower - upper) * down;
}

/** Lanczos-3 along a row or down a column, for `lines` vectors that lie `advance` bytes apart. */
function sixTaps(first: usize, step: usize, advance: usize, taps: usize, target: usize, lines: usize): void {
  const a = v128.load32_splat(taps);
  const b = v128.load32_splat(taps, 4);
  const c = v128.load32_splat(taps, 8);
  const d = v128.load32_splat(taps, 12);
  const e = v128.load32_splat(taps, 16);
  const f = v128.load32_splat(taps, 20);
  for (let at = first, to = target; to < target + lines * 16; at += advance, to += 16) {
    const near = f32x4.add(f32x4.mul(v128.load(at + 2 * step), c), f32x4.mul(v128.load(at + 3 * step), d));
    const middle = f32x4.add(f32x4.mul(v128.load(at + step), b), f32x4.mul(v128.load(at + 4 * step), e));
    const far = f32x4.add(f32x4.mul(v128.load(at), a), f32x4.mul(v128.load(at + 5 * step), f));
    v128.store(to, f32x4.add(near, f32x4.add(middle, far)));
  }
}

/**
 * Adds a frame to `sums`, which holds its planes and then the weights, packed. `grid` holds three planes, with the
 * shift across, the shift down and the weight at the middle of each cell. The weight is interpolated for each pixel,
 * and the shift for each block of 4×4. `taps` holds six for each of `phases + 1` fractions. A block is left out unless
 * its first pixel comes from within the bounds.
 */
export function addDewarped(
  source: usize,
  stride: usize,
  planeBytes: usize,
  planes: usize,
  sums: usize,
  columns: i32,
  rows: i32,
  cell: i32,
  grid: usize,
  taps: usize,
  phases: f32,
  left: f32,
  top: f32,
  right: f32,
  bottom: f32,
): void {
  const gridBytes = usize(columns * rows * 4);
  const sumStride = usize(columns * cell * 4);
  const sumBytes = sumStride * usize(rows * cell);
  const work = memory.data(9 * 16, 16);
  const block = memory.data(4 * 16, 16);
  const weights = memory.data(4 * 16, 16);
  const pixel = f32(1) / f32(cell);
  for (let y = 0; y < rows * cell; y += 4) {
    const placeY = (f32(y) + 2) * pixel - 0.5;
    const row = max(0, i32(floor(placeY)));
    const below: usize = placeY < 0 || row === rows - 1 ? 0 : usize(columns * 4);
    const down = placeY - f32(row);
    for (let x = 0; x < columns * cell; x += 4) {
      const placeX = (f32(x) + 2) * pixel - 0.5;
      const column = max(0, i32(floor(placeX)));
      const next: usize = placeX < 0 || column === columns - 1 ? 0 : 4;
      const across = placeX - f32(column);
      const point = grid + usize(row * columns + column) * 4;
      const weight = point + 2 * gridBytes;
      if (inline.always(blend(weight, next, below, across, down)) <= 0) continue;
      const fromX = f32(x) + inline.always(blend(point, next, below, across, down));
      const fromY = f32(y) + inline.always(blend(point + gridBytes, next, below, across, down));
      if (fromX < left || fromY < top || fromX > right || fromY > bottom) continue;

      const lanes = f32x4.add(f32x4.splat(across), f32x4.mul(f32x4(-1.5, -0.5, 0.5, 1.5), f32x4.splat(pixel)));
      const upper = inline.always(between(v128.load32_splat(weight), v128.load32_splat(weight + next), lanes));
      const lower = inline.always(
        between(v128.load32_splat(weight + below), v128.load32_splat(weight + below + next), lanes),
      );
      const target = sums + usize(y) * sumStride + usize(x) * 4;
      for (let line: usize = 0; line < 4; line++) {
        const share = inline.always(between(upper, lower, f32x4.splat(down + (f32(line) - 1.5) * pixel)));
        const at = target + planes * sumBytes + line * sumStride;
        v128.store(weights + line * 16, share);
        v128.store(at, f32x4.add(v128.load(at), share));
      }
      const tapsX = taps + usize(i32((fromX - floor(fromX)) * phases + 0.5)) * 24;
      const tapsY = taps + usize(i32((fromY - floor(fromY)) * phases + 0.5)) * 24;
      const corner = source + usize((i32(floor(fromY)) - 2) * i32(stride) + (i32(floor(fromX)) - 2) * 4);
      for (let plane: usize = 0; plane < planes; plane++) {
        inline.always(sixTaps(corner + plane * planeBytes, 4, stride, tapsX, work, 9));
        inline.always(sixTaps(work, 16, 16, tapsY, block, 4));
        for (let line: usize = 0; line < 4; line++) {
          const at = target + plane * sumBytes + line * sumStride;
          const value = v128.load(block + line * 16);
          v128.store(at, f32x4.add(v128.load(at), f32x4.mul(value, v128.load(weights + line * 16))));
        }
      }
    }
  }
}
