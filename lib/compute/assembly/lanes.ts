/** The mean of the middle two of four values, lane by lane. */
export function medianOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  const low = f32x4.pmax(f32x4.pmin(a, b), f32x4.pmin(c, d));
  const high = f32x4.pmin(f32x4.pmax(a, b), f32x4.pmax(c, d));
  return f32x4.mul(f32x4.add(low, high), f32x4.splat(0.5));
}

/** One value in the even lanes and another in the odd ones, as along a row of a Bayer mosaic. */
export function alternating(even: f32, odd: f32): v128 {
  return f32x4.replace_lane(f32x4.replace_lane(f32x4.splat(even), 1, odd), 3, odd);
}

/** Appends (x, y, value) as floats for each lane set in `lanes`, while there is room. Returns the new count. */
export function appendHits(
  hits: usize,
  count: i32,
  capacity: i32,
  lanes: i32,
  x: i32,
  y: i32,
  end: i32,
  values: v128,
): i32 {
  const spill = memory.data(16, 16);
  v128.store(spill, values);
  let total = count;
  for (let lane = 0; lane < 4; lane++) {
    if (((lanes >> lane) & 1) === 0 || x + lane >= end || total >= capacity) continue;
    const hit = hits + usize(total++) * 12;
    store<f32>(hit, f32(x + lane));
    store<f32>(hit, f32(y), 4);
    store<f32>(hit, load<f32>(spill + lane * 4), 8);
  }
  return total;
}

/**
 * A dark ring is an undershoot beside a bright star. So a value that falls more than `slack` below the lowest
 * of the pixels it lies between is raised to that one. Noise seldom undershoots so far, and so stays linear.
 */
export function withoutRing(value: v128, lowest: v128, slack: v128): v128 {
  const undershoot = f32x4.sub(lowest, value);
  return f32x4.add(value, v128.and(undershoot, f32x4.gt(undershoot, slack)));
}
