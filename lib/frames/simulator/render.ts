// The light that arrives at each pixel, in counts, before the optics and the sensor have their say.
import { setImmediate } from "node:timers/promises";
import { cellChannels } from "../../imaging/bayer";
import { type Nebula, nebulaAt } from "./nebula";
import type { LightOptions, Night, Pose } from "./options";
import { frameToSky, type Position, skyToFrame } from "./pose";
import type { Random } from "./random";
import { eachRow } from "./sensor";
import type { Star } from "./star-field";

/** A star is drawn out to where it adds this many counts. */
const FAINTEST_WING_ADU = 0.2;
const SATELLITE = { peakAdu: 2500, sigmaPx: 1.2 };
/** Red, green and blue, relative to green. */
const SKY_COLOUR = [0.9, 1, 0.75];
const PANEL_COLOUR = [0.7, 1, 0.8];
const PANEL_ADU = 28000;
/** The core's scale length, as a share of the frame's short side. */
const CORE_SCALE = 0.03;

export type Scene = { stars: Star[]; nebula: Nebula | null };

export type Conditions = Required<Omit<LightOptions, keyof Pose | "cards">> & { pose: Pose };

/** The level of each pixel of the 2×2 cell. */
function cellLevels({ bayer }: Night, level: number, colour: number[]): number[] {
  return cellChannels(bayer).map((channel) => (bayer ? level * colour[channel] : level));
}

async function fillLevel(pixels: Float32Array, night: Night, levels: number[], gradient: number): Promise<void> {
  const { width } = night;
  const rows = [0, 2].map((first) =>
    Float32Array.from({ length: width }, (_, x) => levels[first + (x & 1)] * (1 + gradient * (x / width - 0.5))),
  );
  await eachRow(night, (y) => pixels.set(rows[y & 1], y * width));
}

async function addNebula(pixels: Float32Array, night: Night, nebula: Nebula, pose: Pose, level: number): Promise<void> {
  const { width } = night;
  const channels = cellChannels(night.bayer);
  await eachRow(night, (y) => {
    const start = frameToSky(night, pose, { x: 0, y });
    const next = frameToSky(night, pose, { x: 1, y });
    const [stepX, stepY] = [next.x - start.x, next.y - start.y];
    for (let x = 0; x < width; x++) {
      const channel = channels[2 * (y & 1) + (x & 1)];
      pixels[y * width + x] += level * nebulaAt(nebula, start.x + x * stepX, start.y + x * stepY, channel, 0);
    }
  });
}

/** An exponential disc, seen face on. */
async function addCore(pixels: Float32Array, night: Night, pose: Pose, peak: number): Promise<void> {
  const { width, height } = night;
  const centre = skyToFrame(night, pose, { x: width / 2, y: height / 2 });
  const scalePx = CORE_SCALE * Math.min(width, height);
  await eachRow(night, (y) => {
    for (let x = 0; x < width; x++)
      pixels[y * width + x] += peak * Math.exp(-Math.hypot(x - centre.x, y - centre.y) / scalePx);
  });
}

/** A star's width at a place on the sensor, and the line along which it is drawn out. */
function blurAt(
  night: Night,
  { fwhmPx, trailPx, trailDeg }: Conditions,
  { x, y }: Position,
): { fwhmPx: number; smear: Position } {
  const { width, height, tilt, curvature, comaPx } = night;
  const [u, v] = [x - width / 2, y - height / 2].map((offset) => (2 * offset) / Math.hypot(width, height));
  const angle = (trailDeg * Math.PI) / 180;
  return {
    fwhmPx: fwhmPx * (1 + (tilt * x) / width + curvature * (u * u + v * v)),
    smear: { x: trailPx * Math.cos(angle) + comaPx * u, y: trailPx * Math.sin(angle) + comaPx * v },
  };
}

/** A Moffat profile with β = 3, whose wings are those of real seeing. */
function addStar(pixels: Float32Array, night: Night, centre: Position, flux: number[], fwhmPx: number): void {
  const { width, height } = night;
  const alphaSquared = (fwhmPx / 2) ** 2 / (Math.cbrt(2) - 1);
  const peaks = cellChannels(night.bayer).map((channel) => (2 * flux[channel]) / (Math.PI * alphaSquared));
  const reach = Math.max(3 * fwhmPx, Math.sqrt(alphaSquared * Math.cbrt(Math.max(...peaks) / FAINTEST_WING_ADU)));
  const left = Math.max(0, Math.ceil(centre.x - reach));
  const right = Math.min(width - 1, centre.x + reach);
  for (let y = Math.max(0, Math.ceil(centre.y - reach)); y <= Math.min(height - 1, centre.y + reach); y++) {
    for (let x = left; x <= right; x++) {
      const spread = 1 + ((x - centre.x) ** 2 + (y - centre.y) ** 2) / alphaSquared;
      pixels[y * width + x] += peaks[2 * (y & 1) + (x & 1)] / (spread * spread * spread);
    }
  }
}

function addSatellite(pixels: Float32Array, { width, height }: Night, random: Random): Position[] {
  const ends = [0, width - 1].map((x) => ({ x, y: random.uniform(0.15, 0.85) * height }));
  const slope = (ends[1].y - ends[0].y) / (width - 1);
  const sigma = SATELLITE.sigmaPx * Math.hypot(1, slope);
  for (let x = 0; x < width; x++) {
    const middle = ends[0].y + slope * x;
    for (let y = Math.max(0, Math.ceil(middle - 5 * sigma)); y < Math.min(height, middle + 5 * sigma); y++) {
      pixels[y * width + x] += SATELLITE.peakAdu * Math.exp(-0.5 * ((y - middle) / sigma) ** 2);
    }
  }
  return ends;
}

export function renderFlatPanel(pixels: Float32Array, night: Night): Promise<void> {
  return fillLevel(pixels, night, cellLevels(night, PANEL_ADU, PANEL_COLOUR), 0);
}

/** Returns the two ends of the satellite's trail, if there is one. */
export async function renderSky(
  pixels: Float32Array,
  night: Night,
  scene: Scene,
  conditions: Conditions,
  random: Random,
): Promise<Position[] | null> {
  const { pose, starless } = conditions;
  const clearness = 1 - conditions.cloud;
  await fillLevel(pixels, night, cellLevels(night, conditions.skyAdu, SKY_COLOUR), night.gradient);
  if (scene.nebula && !starless) await addNebula(pixels, night, scene.nebula, pose, night.nebulaAdu * clearness);
  if (night.coreAdu > 0 && !starless) await addCore(pixels, night, pose, night.coreAdu * clearness);
  for (const [index, star] of (starless ? [] : scene.stars).entries()) {
    const { x, y } = skyToFrame(night, pose, star);
    const { fwhmPx, smear } = blurAt(night, conditions, { x, y });
    const steps = Math.ceil(Math.hypot(smear.x, smear.y)) + 1;
    const flux = star.flux.map((total) => (total * clearness) / steps);
    for (let step = 0; step < steps; step++) {
      const along = (step + 0.5) / steps - 0.5;
      addStar(pixels, night, { x: x + smear.x * along, y: y + smear.y * along }, flux, fwhmPx);
    }
    if (index % 1000 === 999) await setImmediate();
  }
  return conditions.satellite ? addSatellite(pixels, night, random) : null;
}
