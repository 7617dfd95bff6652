// Time and memory for a mosaic, from raw frames to the joined stack: npm run bench:mosaic -- [--panels 3x3] [--size WxH] ...
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { readHeader } from "../lib/formats/reader";
import { simulateNight } from "../lib/frames/simulator/night";
import { panelLights } from "../lib/frames/simulator/panels";
import { describeRun, measureNoxara } from "./measured-run";

const { values: options } = parseArgs({
  options: {
    panels: { type: "string", default: "3x3" },
    size: { type: "string", default: "3008x3008" },
    /** For each panel. */
    lights: { type: "string", default: "3" },
  },
});
const [[width, height], [across, down]] = [options.size, options.panels].map((text) => text.split("x").map(Number));
const folder = mkdtempSync(join(tmpdir(), "noxara-mosaic-"));
try {
  const overrides = panelLights({ width, height }, { across, down, lights: Number(options.lights) });
  const night = { width, height, bayer: "RGGB" as const, stars: 600, lights: overrides.length, overrides };
  await simulateNight(join(folder, "night"), night);
  const run = measureNoxara(join(folder, "night"), join(folder, "storage"));
  const [{ path, frames_used }] = JSON.parse(run.stdout).stacks;
  const joined = await readHeader(path);
  console.log(`${frames_used} of ${night.lights} lights make ${joined.width}×${joined.height}`);
  console.log(`${describeRun(run)}, ${run.cpuSeconds.toFixed(1)} s of processor time`);
} finally {
  rmSync(folder, { recursive: true });
}
