// Ratio-corrected demosaicing (Sanz Rodríguez, 2017). Each pass works out every pixel, and keeps those that it is for.
// A `step` is the bytes to the next pixel in some direction.
import { alternating } from "./lanes";

const EPSILON: f32 = 1e-9;

function distance(a: usize, b: usize): v128 {
  return f32x4.abs(f32x4.sub(v128.load(a), v128.load(b)));
}

function both(at: usize, step: isize): v128 {
  return f32x4.add(v128.load(at - step), v128.load(at + step));
}

/** The squared high-pass of the colour differences along a line. */
function roughness(at: usize, step: isize): v128 {
  const even = f32x4.sub(f32x4.mul(v128.load(at), f32x4.splat(6)), f32x4.mul(both(at, 2 * step), f32x4.splat(3)));
  const filtered = f32x4.add(f32x4.sub(both(at, 3 * step), both(at, step)), even);
  return f32x4.mul(filtered, filtered);
}

/** Writes, between `start` and `end`, the share of the roughness that lies along `first` rather than `second`. */
function findDirections(
  mosaic: usize,
  start: usize,
  end: usize,
  first: isize,
  second: isize,
  a: usize,
  b: usize,
  target: usize,
): void {
  for (let at = start; at < end; at += 16) {
    v128.store(a + at, roughness(mosaic + at, first));
    v128.store(b + at, roughness(mosaic + at, second));
  }
  const floor = f32x4.splat(EPSILON * EPSILON);
  for (let at = start; at < end; at += 16) {
    const along = f32x4.pmax(floor, f32x4.add(v128.load(a + at), both(a + at, first)));
    const across = f32x4.pmax(floor, f32x4.add(v128.load(b + at), both(b + at, second)));
    v128.store(target + at, f32x4.div(along, f32x4.add(along, across)));
  }
}

/** Leans away from the rough direction, by the pixel's own share or its neighbours', whichever is surer. */
function blend(share: usize, stride: isize, first: v128, second: v128): v128 {
  const half = f32x4.splat(0.5);
  const own = v128.load(share);
  const around = f32x4.mul(f32x4.add(both(share, stride + 4), both(share, stride - 4)), f32x4.splat(0.25));
  const isSurer = f32x4.lt(f32x4.abs(f32x4.sub(own, half)), f32x4.abs(f32x4.sub(around, half)));
  return f32x4.add(first, f32x4.mul(v128.bitselect(around, own, isSurer), f32x4.sub(second, first)));
}

/** Each estimate counts by the other side's gradient. */
function weigh(estimate: v128, gradient: v128, opposite: v128, oppositeGradient: v128): v128 {
  const a = f32x4.add(gradient, f32x4.splat(EPSILON));
  const b = f32x4.add(oppositeGradient, f32x4.splat(EPSILON));
  return f32x4.div(f32x4.add(f32x4.mul(estimate, b), f32x4.mul(opposite, a)), f32x4.add(a, b));
}

/** How fast one colour (at odd steps) and its guide (at even steps) change towards one side. */
function gradient(colour: usize, guide: usize, step: isize): v128 {
  const own = f32x4.add(distance(colour + step, colour - step), distance(colour + step, colour + 3 * step));
  return f32x4.add(own, distance(guide, guide + 2 * step));
}

function greenByRatio(mosaic: usize, low: usize, step: isize, lift: v128): v128 {
  const here = v128.load(low);
  const ratio = f32x4.div(f32x4.add(here, here), f32x4.add(here, v128.load(low + 2 * step)));
  return f32x4.sub(f32x4.mul(f32x4.add(v128.load(mosaic + step), lift), ratio), lift);
}

function greenAlong(mosaic: usize, low: usize, step: isize, lift: v128): v128 {
  const ahead = f32x4.add(gradient(mosaic, mosaic, step), distance(mosaic + 2 * step, mosaic + 4 * step));
  const behind = f32x4.add(gradient(mosaic, mosaic, -step), distance(mosaic - 2 * step, mosaic - 4 * step));
  return weigh(greenByRatio(mosaic, low, step, lift), ahead, greenByRatio(mosaic, low, -step, lift), behind);
}

function differenceAlong(colour: usize, green: usize, step: isize): v128 {
  const ahead = f32x4.sub(v128.load(colour + step), v128.load(green + step));
  const behind = f32x4.sub(v128.load(colour - step), v128.load(green - step));
  return weigh(ahead, gradient(colour, green, step), behind, gradient(colour, green, -step));
}

/**
 * Fills three planes of the mosaic's shape, with the first cell's red at (redX, redY), but for a rim of 12 pixels.
 * `lift` keeps the ratios of calibrated values, which may be negative, finite. `work` holds four more planes.
 */
export function demosaicRcd(
  mosaic: usize,
  stride: isize,
  height: isize,
  redX: isize,
  redY: isize,
  planes: usize,
  lift: f32,
  work: usize,
): void {
  const bytes: usize = stride * height;
  const green = planes + bytes;
  const upright = work;
  const diagonal = work + bytes;
  const low = work + 2 * bytes;
  const lifts = f32x4.splat(lift);
  const start: usize = 4 * stride;
  const end = bytes - start;
  memory.fill(work, 0, 4 * bytes);
  memory.fill(planes, 0, 3 * bytes);
  findDirections(mosaic, start, end, stride, 4, low, low + bytes, upright);
  findDirections(mosaic, start, end, stride + 4, stride - 4, low, low + bytes, diagonal);
  for (let at: usize = 2 * stride; at < bytes - 2 * stride; at += 16) {
    const sides = f32x4.mul(f32x4.add(both(mosaic + at, 4), both(mosaic + at, stride)), f32x4.splat(0.125));
    const corners = f32x4.mul(
      f32x4.add(both(mosaic + at, stride + 4), both(mosaic + at, stride - 4)),
      f32x4.splat(0.0625),
    );
    const mean = f32x4.add(f32x4.mul(v128.load(mosaic + at), f32x4.splat(0.25)), f32x4.add(sides, corners));
    v128.store(low + at, f32x4.pmax(f32x4.splat(lift / 4 + EPSILON), f32x4.add(mean, lifts)));
  }
  for (let pass = 0; pass < 3; pass++) {
    for (let y: isize = 4; y < height - 4; y++) {
      const redRow = (y & 1) === redY;
      const isGreen = f32x4.eq(alternating(0, 1), f32x4.splat(redRow === (redX === 0) ? 1 : 0));
      const own = redRow ? planes : green + bytes;
      const other = redRow ? green + bytes : planes;
      for (let at: usize = y * stride; at < usize((y + 1) * stride); at += 16) {
        const value = v128.load(mosaic + at);
        if (pass === 0) {
          const found = blend(
            upright + at,
            stride,
            greenAlong(mosaic + at, low + at, stride, lifts),
            greenAlong(mosaic + at, low + at, 4, lifts),
          );
          v128.store(green + at, v128.bitselect(value, found, isGreen));
        } else if (pass === 1) {
          const difference = blend(
            diagonal + at,
            stride,
            differenceAlong(mosaic + at, green + at, stride + 4),
            differenceAlong(mosaic + at, green + at, stride - 4),
          );
          v128.store(own + at, value);
          v128.store(other + at, f32x4.add(v128.load(green + at), difference));
        } else {
          for (let colour = planes + at; colour < planes + 3 * bytes; colour += 2 * bytes) {
            const difference = blend(
              upright + at,
              stride,
              differenceAlong(colour, green + at, stride),
              differenceAlong(colour, green + at, 4),
            );
            v128.store(colour, v128.bitselect(f32x4.add(value, difference), v128.load(colour), isGreen));
          }
        }
      }
    }
  }
}
