// How often planted faults are found, how often sound nights draw a finding, and how good the forecast is:
// npm run bench:diagnosis -- [FIRST_SEED] [NAME_PATTERN]
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FAULTS, forecastNights, tryForecast, tryNight, UNCALIBRATED } from "../lib/diagnosis/test-nights";

const [firstSeed, wanted] = [Number(process.argv[2] ?? 1), new RegExp(process.argv[3] ?? "")];
if (!Number.isInteger(firstSeed)) throw new Error("The first seed must be a whole number.");
const SEEDS = 10;
const SOUND_SEEDS = 60;

async function overSeeds<Result>(
  count: number,
  work: (folder: string, seed: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let seed = firstSeed; seed < firstSeed + count; seed++) {
    const folder = await mkdtemp(join(tmpdir(), "noxara-bench-"));
    process.env.NOXARA_STORAGE = join(folder, "storage");
    try {
      results.push(await work(join(folder, "night"), seed));
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
  return results;
}

function straysOf(results: { strays: string[] }[]): string {
  const strays = results.flatMap(({ strays }, at) => strays.map((kind) => `${kind} (seed ${firstSeed + at})`));
  return strays.length > 0 ? `; false findings: ${strays.join(", ")}` : "";
}

let [right, tried] = [0, 0];
for (const [name, fault] of Object.entries(FAULTS).filter(([each]) => wanted.test(each))) {
  const results = await overSeeds(SEEDS, (folder, seed) => tryNight(folder, seed, fault));
  const missed = results.flatMap(({ isRight }, at) => (isRight ? [] : firstSeed + at));
  right += SEEDS - missed.length;
  tried += SEEDS;
  console.log(
    `${name}: ${SEEDS - missed.length} of ${SEEDS}${missed.length > 0 ? ` (not seed ${missed.join(", ")})` : ""}${straysOf(results)}`,
  );
}
if (tried > 0) console.log(`Found with the right frames: ${right} of ${tried}`);

if (wanted.test("sound")) {
  const results = await overSeeds(SOUND_SEEDS, (folder, seed) => tryNight(folder, seed, seed % 3 ? {} : UNCALIBRATED));
  console.log(
    `Sound nights with a finding: ${results.filter(({ strays }) => strays.length > 0).length} of ${SOUND_SEEDS}${straysOf(results)}`,
  );
}

for (const name of wanted.test("forecast") ? Object.keys(forecastNights(firstSeed)) : []) {
  const results = await overSeeds(SEEDS, (folder, seed) => tryForecast(folder, forecastNights(seed)[name]));
  const errors = results.map(({ forecast, real }) => (100 * (forecast / real - 1)).toFixed(1));
  console.log(`Forecast for twice the frames, ${name}: off by ${errors.join(", ")}%`);
}
