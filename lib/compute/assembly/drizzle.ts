/**
 * Drops each pixel of a frame onto a finer grid (Fruchter and Hook, 2002), as an upright square `half` on either
 * side of (xx·x + xy·y + x0, yx·x + yy·y + y0). `sums` holds a (value, weight) pair for each of the grid's pixels,
 * channel after channel. `bounds` holds a (low, high) pair for each block of `scale` × `scale` of them, and a value
 * more than `slack` outside its bounds is rejected. `channels` has two bits for each pixel of the Bayer cell, and
 * `sky` a level and two slopes for each channel, over the grid.
 */
export function drizzle(
  pixels: usize,
  stride: usize,
  width: i32,
  height: i32,
  channels: i32,
  xx: f32,
  xy: f32,
  x0: f32,
  yx: f32,
  yy: f32,
  y0: f32,
  half: f32,
  weight: f32,
  sky: usize,
  slack: f32,
  bounds: usize,
  scale: i32,
  sums: usize,
  side: i32,
): void {
  const blocks = side / scale;
  const edge = f32(side);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      // Here the grid's pixel i spans from i to i + 1.
      const u = xx * f32(x) + xy * f32(y) + x0 + 0.5;
      const v = yx * f32(x) + yy * f32(y) + y0 + 0.5;
      const left = max<f32>(0, u - half);
      const right = min<f32>(edge, u + half);
      const top = max<f32>(0, v - half);
      const bottom = min<f32>(edge, v + half);
      if (left >= right || top >= bottom) continue;
      const channel = (channels >> (4 * (y & 1) + 2 * (x & 1))) & 3;
      const plane = sky + channel * 12;
      const value =
        load<f32>(pixels + usize(y) * stride + x * 4) -
        load<f32>(plane) -
        load<f32>(plane, 4) * u -
        load<f32>(plane, 8) * v;
      const block =
        bounds + 8 * ((channel * blocks + i32((top + bottom) / 2) / scale) * blocks + i32((left + right) / 2) / scale);
      if (!(value >= load<f32>(block) - slack && value <= load<f32>(block, 4) + slack)) {
        continue;
      }
      for (let row = i32(top); f32(row) < bottom; row++) {
        const tall = weight * (min<f32>(bottom, f32(row + 1)) - max<f32>(top, f32(row)));
        for (let column = i32(left); f32(column) < right; column++) {
          const share = tall * (min<f32>(right, f32(column + 1)) - max<f32>(left, f32(column)));
          const sum = sums + 8 * ((channel * side + row) * side + column);
          store<f32>(sum, load<f32>(sum) + share * value);
          store<f32>(sum, load<f32>(sum, 4) + share, 4);
        }
      }
    }
  }
}
