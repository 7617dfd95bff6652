// Times `noxara analyze` on many small frames: node bin/bench.js analyze [FRAMES]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { simulateNight } from "../lib/frames/simulator/night";
import { packagePath } from "../lib/paths";

const RUNS = 5;
/** With the simulator's own, about as many cards as a capture program writes. */
const EXTRA_CARDS = 50;

const frames = Number(process.argv[2] ?? 5000);
const folder = mkdtempSync(join(tmpdir(), "noxara-bench-"));
try {
  const each = Math.floor(frames / 20);
  const cards = Object.fromEntries(Array.from({ length: EXTRA_CARDS }, (_, index) => [`CARD${index}`, index / 7]));
  const counts = { lights: frames - 2 * each, darks: each, flats: each };
  await simulateNight(folder, { width: 64, height: 64, stars: 5, bayer: "RGGB", cards, ...counts });
  const seconds = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const args = [packagePath("bin", "noxara.js"), "analyze", folder, "--json"];
    const { files } = JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8", maxBuffer: 1e9 }));
    if (files.length !== frames) throw new Error(`${files.length} of ${frames} frames were found.`);
    return (performance.now() - start) / 1000;
  }).sort((a, b) => a - b);
  console.log(`${frames} frames: median ${seconds[RUNS >> 1].toFixed(2)} s, slowest ${seconds[RUNS - 1].toFixed(2)} s`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
