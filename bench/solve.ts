// Solves simulated fields of the real sky, beside astrometry.net if it is installed, and then invented fields.
// npm run bench:solve -- [real fields] [invented fields]
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeFits } from "../lib/formats/fits-writer";
import { DEGREE, fromPlane, scaleArcsecOf, separationDeg, toSky, type Wcs } from "../lib/formats/geometry/projection";
import type { Image } from "../lib/formats/image";
import { Random } from "../lib/frames/simulator/random";
import { median } from "../lib/imaging/statistics";
import type { Hints } from "../lib/sky/solving/hints";
import { solveImage } from "../lib/sky/solving/solve";
import { photograph, wcsAt } from "../lib/sky/test-sky";

const [realFields = 24, inventedFields = 200] = process.argv.slice(2).map(Number);
const size = { width: 1200, height: 800 };
const WIDTHS_DEG = [0.6, 1, 2, 5, 15, 40];
const PEER_LIMIT_SECONDS = 5;

/** Processor time, which other work on the machine does not lengthen. */
type Trial = { outcome: "right" | "wrong" | "none"; seconds: number };

function ours(image: Image, hints: Hints, truth?: Wcs): Trial {
  const before = process.cpuUsage();
  const found = solveImage(image, hints);
  const { user, system } = process.cpuUsage(before);
  const seconds = (user + system) / 1e6;
  if (!("wcs" in found)) return { outcome: "none", seconds };
  const corner = { x: 0, y: 0 };
  const missPx = truth
    ? (3600 * separationDeg(toSky(truth, corner), toSky(found.wcs, corner))) / scaleArcsecOf(truth)
    : Number.NaN;
  return { outcome: missPx < 3 ? "right" : "wrong", seconds };
}

function peers(image: Image): Trial {
  const folder = mkdtempSync(join(tmpdir(), "noxara-bench-"));
  writeFits(join(folder, "field.fits"), image, []);
  const command = `TIMEFORMAT='%U %S'; time solve-field -p -N none --no-remove-lines --uniformize 0 -l ${PEER_LIMIT_SECONDS} field.fits &>/dev/null`;
  const [user, system] = spawnSync("bash", ["-c", command], { cwd: folder, encoding: "utf8" })
    .stderr.split(" ")
    .map(Number);
  const outcome = existsSync(join(folder, "field.solved")) ? "right" : "none";
  rmSync(folder, { recursive: true });
  return { outcome, seconds: user + system };
}

function report(name: string, trials: Trial[]): void {
  const count = (wanted: Trial["outcome"]): number => trials.filter(({ outcome }) => outcome === wanted).length;
  const times = trials.map(({ seconds }) => seconds);
  if (trials.length > 0)
    console.log(
      `${name}: ${count("right")} of ${trials.length} solved, ${count("wrong")} wrongly; median ${median(times).toFixed(2)} s, longest ${Math.max(...times).toFixed(2)} s`,
    );
}

const hasPeer = spawnSync("solve-field", ["--version"]).status === 0;
const random = new Random(1, "fields");
const anywhere = (): Wcs["centre"] => ({ ra: random.uniform(0, 360), dec: Math.asin(random.uniform(-1, 1)) / DEGREE });
const [hinted, blind, peer]: Trial[][] = [[], [], []];
for (let seed = 0; seed < realFields; seed++) {
  const widthDeg = WIDTHS_DEG[seed % WIDTHS_DEG.length];
  const truth = wcsAt(anywhere(), { widthDeg, turnDeg: random.uniform(0, 360), mirrored: random.below(2) === 1, size });
  const image = photograph(truth, { size, seed, invented: 400 });
  const near = fromPlane(truth.centre, { x: 0.1 * widthDeg, y: -0.1 * widthDeg });
  hinted.push(ours(image, { places: [near], scaleArcsec: 1.04 * scaleArcsecOf(truth) }, truth));
  blind.push(ours(image, { places: [] }, truth));
  if (hasPeer) peer.push(peers(image));
}
report("Hinted", hinted);
report("Blind", blind);
report("astrometry.net, blind", peer);
const invented = Array.from({ length: inventedFields }, (_, seed) => {
  const image = photograph(undefined, { seed, invented: [15, 40, 120, 400][seed % 4] });
  return ours(image, seed % 3 ? { places: [] } : { places: [anywhere()], scaleArcsec: random.uniform(2, 8) });
});
report("Invented", invented);
