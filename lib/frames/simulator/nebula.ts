// An emission nebula with a hot core, dust lanes with lit rims, and a reflection nebula beside it.
// Shapes are laid out from the frame's centre, in units of its short side.
import { setImmediate } from "node:timers/promises";
import type { Size } from "../../formats/image";
import { smoothStep } from "../../imaging/smooth-step";
import { fractal } from "./fractal";
import { COLOUR_BANDS, type Passband } from "./passbands";
import type { Position } from "./pose";
import { Random } from "./random";

const MAX_GRID_SIDE = 1000;
/** The nebula fades out over this much beyond the frame, so that no dither shows an edge. */
const MARGIN = 0.1;
const CORE = { x: -0.13, y: 0.03 };
const REFLECTION = { x: 0.4, y: -0.17 };

/** The hot stars that light the gas, with their brightness relative to the field's brightest. */
export const LIGHTING_STARS = [
  { ...REFLECTION, brightness: 1 },
  { x: REFLECTION.x + 0.065, y: REFLECTION.y + 0.05, brightness: 0.3 },
  { x: REFLECTION.x - 0.04, y: REFLECTION.y - 0.06, brightness: 0.16 },
  { x: CORE.x + 0.01, y: CORE.y - 0.025, brightness: 0.5 },
  { x: CORE.x - 0.045, y: CORE.y + 0.02, brightness: 0.25 },
  { x: CORE.x + 0.05, y: CORE.y + 0.035, brightness: 0.12 },
];

/** Red, green, blue and the dust's transmission at each node. The node (0, 0) lies at −`marginPx`. */
export type Nebula = Size & { stepPx: number; marginPx: number; nodes: Float32Array };

function glow(x: number, y: number, radius: number): number {
  return Math.exp(-(x * x + y * y) / (radius * radius));
}

function paintNode(
  x: number,
  y: number,
  shift: number,
  fade: number,
  bands: Passband[],
  nodes: Float32Array,
  at: number,
): void {
  // Bending the coordinates with noise turns round blobs into billows and wisps.
  const u = x + 0.13 * fractal(2.4 * x + shift, 2.4 * y + 31, 5, 0.5);
  const v = y + 0.13 * fractal(2.4 * x + 57, 2.4 * y + shift, 5, 0.5);
  const billows = fractal(4.5 * u + shift, 4.5 * v + 83, 6, 0.6);
  const wisps = (1 - Math.min(1, Math.abs(fractal(5 * u + 111, 5 * v + shift, 4, 0.55)) * 1.8)) ** 3;

  const along = 0.9 * (u - CORE.x) - 0.42 * (v - CORE.y);
  const across = 0.42 * (u - CORE.x) + 0.9 * (v - CORE.y);
  const radius = Math.sqrt(0.62 * along * along + across * across);
  const envelope = 1.5 * glow(radius, 0, 0.215) + 0.025 * glow(radius, 0, 0.42);
  const hollow = 1 - 0.8 * glow(radius, 0, 0.13);
  const hydrogen = envelope * hollow * Math.exp(1.9 * billows) * (0.6 + 0.6 * wisps);
  const oxygen = 1.5 * glow(radius, 0, 0.11) * Math.exp(1.7 * billows) * (0.65 + 0.7 * wisps);

  const clumps = fractal(3.6 * (x + u) * 0.5 + 151, 3.6 * (y + v) * 0.5 + shift, 7, 0.6);
  const lane = glow(0.75 * (u - 0.1) - 0.66 * (v - 0.02) + 0.4 * v * v, 0, 0.07);
  const density = clumps + 0.4 * lane - 0.35 * glow(radius, 0, 0.13);
  const depth = 3 * smoothStep(0.08, 0.72, density);
  const rim = 0.3 * envelope * glow(density - 0.14, 0, 0.075) * Math.exp(billows);

  const fromStar = Math.hypot(0.5 * (x + u) - REFLECTION.x, 0.5 * (y + v) - REFLECTION.y);
  const streaks = fractal(5 * (u + v) + shift, 15 * (u - v) + 201, 4, 0.55);
  const scattered =
    (1.5 * Math.exp(0.9 * streaks + 1.2 * billows) * glow(fromStar, 0, 0.19)) / (1 + (fromStar / 0.07) ** 2);
  const dust = 0.012 * smoothStep(-0.1, 0.7, density) * Math.exp(billows);

  for (let c = 0; c < bands.length; c++) {
    const band = bands[c];
    const behind = hydrogen * band.hydrogen + oxygen * band.oxygen + rim * band.rim;
    const nearby = scattered * band.scattered * Math.exp(-0.35 * depth) + dust * band.dust;
    nodes[at + c] = fade * (behind * Math.exp(-depth * band.extinction) + nearby);
  }
  nodes[at + 3] = Math.exp(-depth * fade);
}

/** `bands` take the places of red, green and blue. */
export async function paintNebula(size: Size, seed: number, bands: Passband[] = COLOUR_BANDS): Promise<Nebula> {
  const unitPx = Math.min(size.width, size.height);
  const marginPx = MARGIN * unitPx;
  const stepPx = Math.max(1, (Math.max(size.width, size.height) + 2 * marginPx) / MAX_GRID_SIDE);
  const [width, height] = [size.width, size.height].map((side) => Math.ceil((side + 2 * marginPx) / stepPx));
  const nodes = new Float32Array(4 * width * height);
  const shift = new Random(seed, "nebula").uniform(0, 256);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const x = (column * stepPx - marginPx - size.width / 2) / unitPx;
      const y = (row * stepPx - marginPx - size.height / 2) / unitPx;
      const fade = smoothStep(0, marginPx / stepPx, Math.min(column, row, width - 1 - column, height - 1 - row));
      paintNode(x, y, shift, fade, bands, nodes, 4 * (row * width + column));
    }
    if (row % 16 === 0) await setImmediate();
  }
  return { width, height, stepPx, marginPx, nodes };
}

/** Interpolates one of a node's four values at a point of the sky. `outside` holds beyond the grid. */
export function nebulaAt(nebula: Nebula, x: number, y: number, value: number, outside: number): number {
  const { width, height, stepPx, marginPx, nodes } = nebula;
  const u = (x + marginPx) / stepPx;
  const v = (y + marginPx) / stepPx;
  if (u < 0 || v < 0 || u >= width - 1 || v >= height - 1) return outside;
  const right = u - (u | 0);
  const at = 4 * ((v | 0) * width + (u | 0)) + value;
  const under = at + 4 * width;
  const top = nodes[at] + (nodes[at + 4] - nodes[at]) * right;
  return top + (nodes[under] + (nodes[under + 4] - nodes[under]) * right - top) * (v - (v | 0));
}

export function transmissionAt(nebula: Nebula, { x, y }: Position): number {
  return nebulaAt(nebula, x, y, 3, 1);
}
