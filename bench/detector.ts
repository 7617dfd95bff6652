// How many true stars each detector finds for the same number of false ones: npm run bench:detector
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withScratch } from "../lib/compute/memory";
import { readImage } from "../lib/formats/reader";
import { simulateNight } from "../lib/frames/simulator/night";
import type { NightOptions } from "../lib/frames/simulator/options";
import { loadRaster } from "../lib/imaging/image-stars";
import { wholeOf } from "../lib/imaging/rect";
import { detectStars } from "../lib/imaging/star-detection";
import type { Point } from "../lib/imaging/transform";
import { findCandidates } from "../lib/learned/detector";

const FALSE_STARS = 20;
const NIGHT = { width: 1024, height: 1024, lights: 1, stars: 1500, faintestStarAdu: 200 };
const NIGHTS: Record<string, NightOptions> = {
  faint: { seed: 1 },
  trailed: { seed: 2, overrides: { 0: { trailPx: 8 } } },
  "hot pixels": { seed: 3, hotPixels: 4000, cosmicRays: 60 },
};

/** `found` has the surest first. */
function countTrue(found: Point[], truth: Point[], reachPx: number): number {
  const left = new Set(truth);
  let wrong = 0;
  for (const { x, y } of found) {
    const near = (star: Point): boolean => Math.hypot(star.x - x, star.y - y) < reachPx;
    const star = [...left].find(near);
    if (star) left.delete(star);
    else if (++wrong > FALSE_STARS) break;
  }
  return truth.length - left.size;
}

for (const [name, options] of Object.entries(NIGHTS)) {
  const folder = await mkdtemp(join(tmpdir(), "noxara-bench-"));
  try {
    const { lights, stars } = await simulateNight(join(folder, "night"), { ...NIGHT, ...options });
    const { image } = await readImage(lights[0].path);
    const reachPx = 2.5 + (options.overrides?.[0]?.trailPx ?? 0) / 4;
    const classical = [2, 4].map((binning) => {
      const search = { thresholdSigma: 2.5, binning, limit: 4000, rows: [0, image.height] as [number, number] };
      return countTrue(withScratch(() => detectStars(loadRaster(image, wholeOf(image)), search)).stars, stars, reachPx);
    });
    const candidates = await findCandidates(image, 0.03);
    const [learned, best] = [countTrue(candidates, stars, reachPx), Math.max(...classical)];
    console.log(`${name}: classical ${best}, learned ${learned} (${Math.round(100 * (learned / best - 1))}% more)`);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
