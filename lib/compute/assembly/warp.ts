// Lanczos-3 resampling. Target pixel (x, y) is read at (xx·x + xy·y + x0, yx·x + yy·y + y0) in the source.
import { withoutRing } from "./lanes";

/** Positions are fixed-point numbers with this many fractional bits. */
const FRACTION_BITS: i32 = 20;
const PHASE_BITS: i32 = 8;
const PHASES: i32 = 1 << PHASE_BITS;
const TO_PHASE: i32 = FRACTION_BITS - PHASE_BITS;
const HALF_PHASE: i32 = 1 << (TO_PHASE - 1);

/** For each phase, six weights each spread over a vector, then the same six side by side and two zeros. */
const PHASE_BYTES = 128;
const WEIGHTS = memory.data(PHASES * PHASE_BYTES, 16);
let weightsReady = false;

function lanczos(distance: f64): f64 {
  const angle = Math.PI * distance;
  if (distance === Math.floor(distance)) return distance === 0 ? 1 : 0;
  return (3 * Math.sin(angle) * Math.sin(angle / 3)) / (angle * angle);
}

/**
 * Plain Lanczos-3 weights shift an image by up to 0.02 px, depending on the phase. Moving a little weight
 * between the two central taps puts the centre of mass exactly on the wanted position.
 */
function prepareWeights(): void {
  for (let phase = 0; phase < PHASES; phase++) {
    const fraction = f64(phase) / PHASES;
    let total: f64 = 0;
    let moment: f64 = 0;
    for (let tap = 0; tap < 6; tap++) {
      total += lanczos(tap - 2 - fraction);
      moment += lanczos(tap - 2 - fraction) * (tap - 2 - fraction);
    }
    for (let tap = 0; tap < 6; tap++) {
      const tilt = tap === 2 ? moment : tap === 3 ? -moment : 0;
      const weight = f32((lanczos(tap - 2 - fraction) + tilt) / total);
      v128.store(WEIGHTS + phase * PHASE_BYTES + tap * 16, f32x4.splat(weight));
      store<f32>(WEIGHTS + phase * PHASE_BYTES + 96 + tap * 4, weight);
    }
  }
  weightsReady = true;
}

function fixed(value: f64): i32 {
  return i32(Math.floor(value * f64(1 << FRACTION_BITS) + 0.5));
}

function weightsAt(position: i32): usize {
  return WEIGHTS + usize((position >> TO_PHASE) & (PHASES - 1)) * PHASE_BYTES;
}

/**
 * Filters `count` vectors whose taps lie `tapStep` bytes apart. Each vector is `advance` bytes and `drift`
 * taps further on than the last. The drift is tiny, so the weights stay in registers for long runs.
 */
function filterLine(
  source: usize,
  tapStep: isize,
  advance: isize,
  start: f64,
  drift: f64,
  target: usize,
  targetStep: usize,
  count: i32,
  slack: v128,
): void {
  const step = fixed(drift);
  let position = fixed(start) + HALF_PHASE;
  let to = target;
  for (let done = 0; done < count; ) {
    const phase = position >> TO_PHASE;
    const weights = weightsAt(position);
    const w0 = v128.load(weights);
    const w1 = v128.load(weights, 16);
    const w2 = v128.load(weights, 32);
    const w3 = v128.load(weights, 48);
    const w4 = v128.load(weights, 64);
    const w5 = v128.load(weights, 80);
    let at = source + done * advance + ((position >> FRACTION_BITS) - 2) * tapStep;
    do {
      const before = v128.load(at + 2 * tapStep);
      const after = v128.load(at + 3 * tapStep);
      const first = f32x4.add(f32x4.mul(v128.load(at), w0), f32x4.mul(v128.load(at + tapStep), w1));
      const middle = f32x4.add(f32x4.mul(before, w2), f32x4.mul(after, w3));
      const last = f32x4.add(f32x4.mul(v128.load(at + 4 * tapStep), w4), f32x4.mul(v128.load(at + 5 * tapStep), w5));
      v128.store(to, withoutRing(f32x4.add(f32x4.add(first, last), middle), f32x4.pmin(before, after), slack));
      at += advance;
      to += targetStep;
      position += step;
    } while (++done < count && position >> TO_PHASE === phase);
  }
}

/**
 * Two one-dimensional passes (Catmull and Smith, 1980), four neighbours at a time with the same weights.
 * For `xx` near 1, `yy` near ±1 and little rotation. `between` holds `sourceHeight` rows of `width`.
 */
export function warpUpright(
  source: usize,
  stride: usize,
  sourceHeight: i32,
  between: usize,
  target: usize,
  width: i32,
  height: i32,
  xx: f64,
  xy: f64,
  x0: f64,
  yx: f64,
  yy: f64,
  y0: f64,
  slack: f32,
): void {
  if (!weightsReady) prepareWeights();
  const slacks = f32x4.splat(slack);
  const rowBytes = width * 4;
  const shear = xy / yy;
  const stretch = xx - shear * yx - 1;
  for (let row = 0; row < sourceHeight; row++) {
    const start = x0 + shear * (row - y0) + 1.5 * stretch;
    const to = between + row * rowBytes;
    inline.always(filterLine(source + row * stride, 4, 16, start, 4 * stretch, to, 16, width >> 2, slacks));
  }
  const direction = yy < 0 ? -1 : 1;
  for (let x = 0; x < width; x += 4) {
    const start = y0 + yx * (x + 1.5);
    const advance = direction * rowBytes;
    filterLine(between + x * 4, rowBytes, advance, start, yy - direction, target + x * 4, rowBytes, height, slacks);
  }
}

/** Six taps of each of six rows for every pixel, at any angle and scale. The planes share the weights. */
export function warpAnyAngle(
  source: usize,
  stride: usize,
  sourcePlaneBytes: usize,
  planes: usize,
  target: usize,
  targetPlaneBytes: usize,
  width: i32,
  height: i32,
  xx: f64,
  xy: f64,
  x0: f64,
  yx: f64,
  yy: f64,
  y0: f64,
  slack: f32,
): void {
  if (!weightsReady) prepareWeights();
  const slacks = f32x4.splat(slack);
  const stepX = fixed(xx);
  const stepY = fixed(yx);
  for (let y = 0; y < height; y++) {
    let sourceX = fixed(x0 + xy * y) + HALF_PHASE;
    let sourceY = fixed(y0 + yy * y) + HALF_PHASE;
    for (let x = 0; x < width; x++) {
      const down = weightsAt(sourceY);
      const across = weightsAt(sourceX);
      let corner = source + ((sourceY >> FRACTION_BITS) - 2) * stride + ((sourceX >> FRACTION_BITS) - 2) * 4;
      let to = target + (y * width + x) * 4;
      for (let plane: usize = 0; plane < planes; plane++) {
        v128.store32_lane(to, inline.always(sampleSquare(corner, stride, across, down, slacks)), 0);
        corner += sourcePlaneBytes;
        to += targetPlaneBytes;
      }
      sourceX += stepX;
      sourceY += stepY;
    }
  }
}

/** Taps 0 to 3 of two rows, weighted. */
function leftTaps(at: usize, stride: usize, down: usize): v128 {
  return f32x4.add(f32x4.mul(v128.load(at), v128.load(down)), f32x4.mul(v128.load(at + stride), v128.load(down, 16)));
}

/** Taps 4 and 5 of two rows, weighted and side by side in one vector. */
function rightTaps(at: usize, stride: usize, down: usize): v128 {
  const taps = v128.load64_lane(at + stride, v128.load64_zero(at, 16), 1, 16);
  // Halfway between two spread weights lie two lanes of each.
  return f32x4.mul(taps, v128.load(down, 8));
}

/** The result is in lane 0. */
function sampleSquare(corner: usize, stride: usize, across: usize, down: usize, slack: v128): v128 {
  const middle = corner + 2 * stride;
  const bottom = corner + 4 * stride;
  const left = f32x4.add(
    f32x4.add(inline.always(leftTaps(corner, stride, down)), inline.always(leftTaps(middle, stride, down + 32))),
    inline.always(leftTaps(bottom, stride, down + 64)),
  );
  const right = f32x4.add(
    f32x4.add(rightTaps(corner, stride, down), rightTaps(middle, stride, down + 32)),
    rightTaps(bottom, stride, down + 64),
  );
  const four = f32x4.add(f32x4.mul(left, v128.load(across, 96)), f32x4.mul(right, v128.load64_splat(across, 112)));
  const two = f32x4.add(four, v128.shuffle<f32>(four, four, 2, 3, 2, 3));
  const columns = f32x4.pmin(v128.load64_zero(middle, 8), v128.load64_zero(middle + stride, 8));
  const lowest = f32x4.pmin(columns, v128.shuffle<f32>(columns, columns, 1, 1, 1, 1));
  return withoutRing(f32x4.add(two, v128.shuffle<f32>(two, two, 1, 1, 1, 1)), lowest, slack);
}

/** Reverses each packed row in place. The width is a multiple of 8. */
export function mirrorRows(pixels: usize, width: usize, height: usize): void {
  for (let y: usize = 0; y < height; y++) {
    let left = pixels + y * width * 4;
    for (let right = left + width * 4 - 16; left < right; right -= 16) {
      const a = v128.load(left);
      const b = v128.load(right);
      v128.store(left, v128.shuffle<f32>(b, b, 3, 2, 1, 0));
      v128.store(right, v128.shuffle<f32>(a, a, 3, 2, 1, 0));
      left += 16;
    }
  }
}

/** Subtracts `level + slopeX·x + slopeY·y` from packed rows, in place. */
export function subtractPlane(pixels: usize, width: usize, height: usize, level: f32, slopeX: f32, slopeY: f32): void {
  const ramp = f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(slopeX));
  const step = f32x4.splat(4 * slopeX);
  for (let y: usize = 0; y < height; y++) {
    let plane = f32x4.add(f32x4.splat(level + slopeY * f32(y)), ramp);
    const end = pixels + (y + 1) * width * 4;
    for (let at = pixels + y * width * 4; at < end; at += 16) {
      v128.store(at, f32x4.sub(v128.load(at), plane));
      plane = f32x4.add(plane, step);
    }
  }
}
