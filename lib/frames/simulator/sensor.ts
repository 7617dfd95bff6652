// The optics and the camera: what turns the light that arrives into stored counts.
import { setImmediate } from "node:timers/promises";
import type { Size } from "../../formats/image";
import type { Night } from "./options";
import type { Position } from "./pose";
import { normalTable, Random, scramble } from "./random";

const FULL_SCALE_ADU = 65535;
const BAND_PIXELS = 200_000;
/** How much light a cold pixel still records. */
const COLD_RESPONSE = 0.05;

export type HotPixel = Position & { aduPerSecond: number };

export type Sensor = {
  /** The share of light that each pixel records. */
  response: Float32Array;
  hotPixels: HotPixel[];
  coldPixels: Position[];
};

/** Visits each row, and lets other work run between bands of them. */
export async function eachRow({ width, height }: Size, visit: (y: number) => void): Promise<void> {
  const bandRows = Math.ceil(BAND_PIXELS / width);
  for (let y = 0; y < height; y++) {
    if (y % bandRows === 0) await setImmediate();
    visit(y);
  }
}

/** A mote far from focus casts a ring, since the telescope's aperture is one. */
function shadeDust({ width, height }: Size, response: Float32Array, random: Random): void {
  const [cx, cy] = [random.uniform(0, width), random.uniform(0, height)];
  const radius = random.uniform(0.025, 0.05) * Math.min(width, height);
  const depth = random.uniform(0.05, 0.12);
  for (let y = Math.max(0, Math.floor(cy - 2 * radius)); y < Math.min(height, cy + 2 * radius); y++) {
    for (let x = Math.max(0, Math.floor(cx - 2 * radius)); x < Math.min(width, cx + 2 * radius); x++) {
      response[y * width + x] *= 1 - depth * Math.exp(-(((Math.hypot(x - cx, y - cy) / radius - 0.7) / 0.35) ** 2));
    }
  }
}

export async function buildSensor(night: Night): Promise<Sensor> {
  const { width, height, vignetting } = night;
  const response = new Float32Array(width * height);
  const fall = vignetting / ((width / 2) ** 2 + (height / 2) ** 2);
  await eachRow(night, (y) => {
    for (let x = 0; x < width; x++) response[y * width + x] = 1 - fall * ((x - width / 2) ** 2 + (y - height / 2) ** 2);
  });
  const dust = new Random(night.seed, "dust");
  for (let mote = 0; mote < night.dustMotes; mote++) shadeDust(night, response, dust);

  const random = new Random(night.seed, "defects");
  const pick = (): Position => ({ x: random.below(width), y: random.below(height) });
  const hotPixels = Array.from({ length: night.hotPixels }, () => ({
    ...pick(),
    aduPerSecond: 15 * 30 ** random.uniform(),
  }));
  const coldPixels = Array.from({ length: night.coldPixels }, pick);
  for (const { x, y } of coldPixels) response[y * width + x] *= COLD_RESPONSE;
  return { response, hotPixels, coldPixels };
}

/** Shot noise is taken as Gaussian, which holds at any level that the read noise does not swamp. */
function readRow(row: Float32Array, { biasAdu, readNoiseAdu }: Night, seed: number): void {
  const normals = normalTable();
  const readVariance = readNoiseAdu ** 2;
  for (let x = 0; x < row.length; x++) {
    const noise = Math.sqrt(row[x] + readVariance) * normals[scramble(seed ^ Math.imul(x, 0x9e3779b9)) & 65535];
    row[x] = (biasAdu + row[x] + noise) * (1 / FULL_SCALE_ADU);
  }
}

/** Turns arriving light, in counts, into a raw frame from 0 to 1, in place. Returns where cosmic rays struck. */
export async function expose(
  pixels: Float32Array,
  night: Night,
  sensor: Sensor,
  shot: { seconds: number; cosmicRays: number; random: Random },
): Promise<Position[]> {
  const { width, height } = night;
  const { seconds, random } = shot;
  const { response } = sensor;
  const thermal = night.darkAduPerSecond * seconds;
  await eachRow(night, (y) => {
    for (let at = y * width, end = at + width; at < end; at++) pixels[at] = pixels[at] * response[at] + thermal;
  });
  if (night.darkSpread > 0) {
    const pattern = new Random(night.seed, "dark pattern");
    for (let at = 0; at < pixels.length; at++)
      pixels[at] += thermal * night.darkSpread * pattern.uniform(0, Math.sqrt(12));
  }
  for (const { x, y, aduPerSecond } of sensor.hotPixels) pixels[y * width + x] += aduPerSecond * seconds;
  const strikes = Array.from({ length: shot.cosmicRays }, () => ({ x: random.below(width), y: random.below(height) }));
  for (const { x, y } of strikes) {
    const charge = random.uniform(3000, 20000);
    pixels[y * width + x] += charge;
    pixels[Math.min(height - 1, y + random.below(2)) * width + Math.min(width - 1, x + random.below(2))] += charge / 3;
  }
  await eachRow(night, (y) => readRow(pixels.subarray(y * width, (y + 1) * width), night, random.bits()));
  return strikes;
}
