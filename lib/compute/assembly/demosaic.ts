import { alternating, withoutRing } from "./lanes";

/** A filter tap, in eighths, that depends on whether the pixel is green. */
function tap(greenFirst: bool, atGreen: f32, elsewhere: f32): v128 {
  return greenFirst ? alternating(atGreen / 8, elsewhere / 8) : alternating(elsewhere / 8, atGreen / 8);
}

function pair(a: usize, b: usize): v128 {
  return f32x4.add(v128.load(a), v128.load(b));
}

function lower(a: usize, b: usize): v128 {
  return f32x4.pmin(v128.load(a), v128.load(b));
}

function plus(total: v128, value: v128, weight: v128): v128 {
  return f32x4.add(total, f32x4.mul(value, weight));
}

/**
 * Gradient-corrected linear interpolation (Malvar, He and Cutler, 2004) into three planes of the mosaic's
 * stride. The red pixel of the first cell is at (redX, redY). A rim of two pixels is left undefined.
 */
export function demosaicMalvar(
  mosaic: usize,
  stride: usize,
  width: usize,
  height: usize,
  redX: usize,
  redY: usize,
  planes: usize,
  planeBytes: usize,
  slack: f32,
): void {
  const slacks = f32x4.splat(slack);
  for (let y: usize = 2; y < height - 2; y++) {
    const redRow = (y & 1) === redY;
    const greenFirst = redRow === (redX === 1);
    const greenCentre = tap(greenFirst, 8, 4);
    const greenNear = tap(greenFirst, 0, 2);
    const greenFar = tap(greenFirst, 0, -1);
    const ownCentre = tap(greenFirst, 5, 8);
    const otherCentre = tap(greenFirst, 5, 6);
    const beside = tap(greenFirst, 4, 0);
    const ownCorners = tap(greenFirst, -1, 0);
    const ownFarY = tap(greenFirst, 0.5, 0);
    const otherCorners = tap(greenFirst, -1, 2);
    const otherFarX = tap(greenFirst, 0.5, -1.5);
    const otherFarY = tap(greenFirst, -1, -1.5);
    // Added to a lower bound, these switch it off in the other lanes.
    const ifGreen = tap(greenFirst, 0, f32.NEGATIVE_INFINITY);
    const unlessGreen = tap(greenFirst, f32.NEGATIVE_INFINITY, 0);
    // "Own" is whichever of red and blue this row holds.
    const toGreen = planes + planeBytes - mosaic;
    const toOwn = redRow ? toGreen - planeBytes : toGreen + planeBytes;
    const toOther = redRow ? toGreen + planeBytes : toGreen - planeBytes;
    const end = mosaic + y * stride + (width - 2) * 4;
    for (let at = mosaic + y * stride + 8; at < end; at += 16) {
      const centre = v128.load(at);
      const nearX = pair(at - 4, at + 4);
      const nearY = pair(at - stride, at + stride);
      const farX = pair(at - 8, at + 8);
      const farY = pair(at - 2 * stride, at + 2 * stride);
      const corners = f32x4.add(pair(at - stride - 4, at - stride + 4), pair(at + stride - 4, at + stride + 4));
      const lowestX = lower(at - 4, at + 4);
      const lowestY = lower(at - stride, at + stride);
      const lowestCorner = f32x4.pmin(lower(at - stride - 4, at - stride + 4), lower(at + stride - 4, at + stride + 4));

      let green = plus(f32x4.mul(centre, greenCentre), f32x4.add(nearX, nearY), greenNear);
      green = plus(green, f32x4.add(farX, farY), greenFar);
      v128.store(at + toGreen, withoutRing(green, f32x4.add(f32x4.pmin(lowestX, lowestY), unlessGreen), slacks));

      let own = plus(plus(f32x4.mul(centre, ownCentre), nearX, beside), f32x4.add(corners, farX), ownCorners);
      own = plus(own, farY, ownFarY);
      v128.store(at + toOwn, withoutRing(own, f32x4.add(lowestX, ifGreen), slacks));

      let other = plus(plus(f32x4.mul(centre, otherCentre), nearY, beside), corners, otherCorners);
      other = plus(plus(other, farX, otherFarX), farY, otherFarY);
      const lowestOther = f32x4.pmax(f32x4.add(lowestY, ifGreen), f32x4.add(lowestCorner, unlessGreen));
      v128.store(at + toOther, withoutRing(other, lowestOther, slacks));
    }
  }
}
