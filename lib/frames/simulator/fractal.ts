import { scramble } from "./random";

const DIRECTIONS = 64;
const COSINES = Float64Array.from({ length: DIRECTIONS }, (_, i) => Math.cos((2 * Math.PI * i) / DIRECTIONS));
const SINES = Float64Array.from({ length: DIRECTIONS }, (_, i) => Math.sin((2 * Math.PI * i) / DIRECTIONS));
const LATTICE = Uint8Array.from({ length: 256 * 256 }, (_, i) => scramble(i + 1) & (DIRECTIONS - 1));

function slope(column: number, row: number, x: number, y: number): number {
  const direction = LATTICE[((row & 255) << 8) | (column & 255)];
  return COSINES[direction] * x + SINES[direction] * y;
}

/** Gradient noise (Perlin 1985), roughly from −0.7 to 0.7, with features one unit wide. */
function noise(x: number, y: number): number {
  const column = Math.floor(x);
  const row = Math.floor(y);
  const u = x - column;
  const v = y - row;
  const across = u * u * (3 - 2 * u);
  const top = slope(column, row, u, v) * (1 - across) + slope(column + 1, row, u - 1, v) * across;
  const bottom = slope(column, row + 1, u, v - 1) * (1 - across) + slope(column + 1, row + 1, u - 1, v - 1) * across;
  return top + (bottom - top) * v * v * (3 - 2 * v);
}

/** Octaves of noise, each turned and half the size of the last, and `roughness` times as strong. */
export function fractal(startX: number, startY: number, octaves: number, roughness: number): number {
  let total = 0;
  for (let octave = 0, x = startX, y = startY, strength = 1; octave < octaves; octave++, strength *= roughness) {
    total += strength * noise(x, y);
    const turned = 1.6 * x - 1.2 * y + 17.3;
    y = 1.2 * x + 1.6 * y + 5.9;
    x = turned;
  }
  return total;
}
