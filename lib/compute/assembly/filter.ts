// Filters over a tile taken as one long row. `step` is the bytes between taps: 4 across, a row's length down.
// What wraps around at the tile's sides spoils only its margin.

/** A symmetric convolution. `weights` holds the centre's, then those of `radius` taps on one side. */
export function convolve(source: usize, target: usize, bytes: usize, step: usize, weights: usize, radius: usize): void {
  for (let offset: usize = 0; offset < bytes; offset += 32) {
    const at = source + offset;
    const centre = v128.load32_splat(weights);
    let left = f32x4.mul(v128.load(at), centre);
    let right = f32x4.mul(v128.load(at, 16), centre);
    let before = at;
    let after = at;
    for (let tap = weights + 4; tap <= weights + radius * 4; tap += 4) {
      before -= step;
      after += step;
      const weight = v128.load32_splat(tap);
      left = f32x4.add(left, f32x4.mul(f32x4.add(v128.load(before), v128.load(after)), weight));
      right = f32x4.add(right, f32x4.mul(f32x4.add(v128.load(before, 16), v128.load(after, 16)), weight));
    }
    v128.store(target + offset, left);
    v128.store(target + offset, right, 16);
  }
}

/** The least value within `radius` taps. */
export function erode(source: usize, target: usize, bytes: usize, step: usize, radius: usize): void {
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    let least = v128.load(source + offset);
    for (let reach = step; reach <= step * radius; reach += step) {
      least = f32x4.pmin(least, f32x4.pmin(v128.load(source + offset - reach), v128.load(source + offset + reach)));
    }
    v128.store(target + offset, least);
  }
}

/** `target = a × first + b × second`. The target may be either source. */
export function mix(first: usize, a: f32, second: usize, b: f32, target: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const part = f32x4.mul(v128.load(first + at), f32x4.splat(a));
    v128.store(target + at, f32x4.add(part, f32x4.mul(v128.load(second + at), f32x4.splat(b))));
  }
}

export function multiply(first: usize, second: usize, target: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(target + at, f32x4.mul(v128.load(first + at), v128.load(second + at)));
  }
}

/**
 * Takes `amount` of a wavelet layer out of `result` where the layer's local `energy` is that of noise. The share
 * falls as (noise / energy)², so that real structure keeps its flux.
 */
export function shrink(result: usize, layer: usize, energy: usize, bytes: usize, noiseEnergy: f32, amount: f32): void {
  const noise = f32x4.splat(noiseEnergy);
  for (let at: usize = 0; at < bytes; at += 16) {
    const share = f32x4.div(noise, f32x4.pmax(noise, v128.load(energy + at)));
    const removed = f32x4.mul(f32x4.mul(share, share), f32x4.mul(v128.load(layer + at), f32x4.splat(amount)));
    v128.store(result + at, f32x4.sub(v128.load(result + at), removed));
  }
}

/** Replaces `model` with `data / model`, drawn towards 1 where they differ by no more than noise (White, 1994). */
export function dampedRatio(data: usize, model: usize, bytes: usize, noise: f32): void {
  const variance = f32x4.splat(noise * noise);
  for (let at: usize = 0; at < bytes; at += 16) {
    const expected = v128.load(model + at);
    const miss = f32x4.sub(v128.load(data + at), expected);
    const squared = f32x4.mul(miss, miss);
    const trusted = f32x4.mul(miss, f32x4.div(squared, f32x4.add(squared, variance)));
    const ratio = f32x4.add(f32x4.splat(1), f32x4.div(trusted, f32x4.pmax(expected, f32x4.splat(noise))));
    v128.store(model + at, f32x4.pmax(ratio, f32x4.splat(0)));
  }
}

/** Raises `pixels` to the lower of two floors. */
export function raiseTo(pixels: usize, first: usize, second: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(
      pixels + at,
      f32x4.pmax(v128.load(pixels + at), f32x4.pmin(v128.load(first + at), v128.load(second + at))),
    );
  }
}

/** Averages `rows` packed rows into one row of blocks, `factor` wide, leaving NaN out. `work` holds two rows. */
export function averageBlocks(band: usize, width: usize, rows: usize, factor: usize, work: usize, target: usize): void {
  const counts = work + (width + 4) * 4;
  for (let x: usize = 0; x < width * 4; x += 16) {
    let total = f32x4.splat(0);
    let count = i32x4.splat(0);
    for (let at = band + x; at < band + rows * width * 4; at += width * 4) {
      const value = v128.load(at);
      const present = f32x4.eq(value, value);
      total = f32x4.add(total, v128.and(value, present));
      count = i32x4.sub(count, present);
    }
    v128.store(work + x, total);
    v128.store(counts + x, count);
  }
  for (let left: usize = 0, to = target; left < width; left += factor, to += 4) {
    let total: f32 = 0;
    let count = 0;
    for (let x = left; x < min(width, left + factor); x++) {
      total += load<f32>(work + x * 4);
      count += load<i32>(counts + x * 4);
    }
    store<f32>(to, total / f32(count));
  }
}
