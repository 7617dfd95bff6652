import { simulateNight } from "./night";
import type { NightOptions } from "./options";

/** A colour night with the usual faults, so that every step has something to mend. */
export const SAMPLE_NIGHT: NightOptions = {
  seed: 2,
  width: 1200,
  height: 800,
  lights: 12,
  darks: 5,
  flats: 5,
  bias: 5,
  bayer: "RGGB",
  object: "Sample Nebula",
  exposureSeconds: 120,
  stars: 6000,
  faintestStarAdu: 220,
  fwhmPx: 3.1,
  seeingSpread: 0.05,
  skyAdu: 300,
  gradient: 0.02,
  nebulaAdu: 1500,
  ditherPx: 8,
  rotationDegPerFrame: 0.03,
  satelliteAt: 4,
  cosmicRays: 6,
  vignetting: 0.3,
  dustMotes: 4,
  hotPixels: 250,
  coldPixels: 20,
};

export async function simulateSample(folder: string): Promise<void> {
  await simulateNight(folder, SAMPLE_NIGHT);
}
