// Noxara beside Siril, from raw frames to a stack: npm run bench -- [FOLDER] [--bayer] [--size WxH] [--lights N] ...
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { extname, join } from "node:path";
import { parseArgs } from "node:util";
import { analyzeFolder } from "../lib/frames/analyze";
import type { FrameInfo, FrameType } from "../lib/frames/frame";
import { simulateNight } from "../lib/frames/simulator/night";
import { describeRun, hashOfStack, type Measured, measureNoxara, measureRun } from "./measured-run";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    bayer: { type: "boolean", default: false },
    size: { type: "string", default: "3008x3008" },
    lights: { type: "string", default: "30" },
    calibration: { type: "string", default: "10" },
    /** Degrees from the first light to the last. */
    rotation: { type: "string", default: "0" },
    /** Also runs on one thread. */
    threads: { type: "boolean", default: false },
    alone: { type: "boolean", default: false },
  },
});

async function simulate(folder: string): Promise<string> {
  const [width, height] = options.size.split("x").map(Number);
  const [lights, each] = [Number(options.lights), Number(options.calibration)];
  const sensor = {
    width,
    height,
    bayer: options.bayer ? ("RGGB" as const) : null,
    vignetting: 0.3,
    hotPixels: Math.round((width * height) / 3000),
  };
  const sky = {
    stars: Math.min(4000, Math.round((width * height) / 4000)),
    ditherPx: 14,
    rotationDegPerFrame: Number(options.rotation) / lights,
    satelliteAt: 1,
  };
  await simulateNight(folder, { ...sensor, ...sky, lights, darks: each, flats: each, bias: each });
  return folder;
}

/** Siril's usual recipe, in the command names of its version. */
function measureSiril(files: FrameInfo[], version: string, work: string): Measured {
  const calibrate = /\b1\.0\./.test(version) ? "preprocess" : "calibrate";
  const has = (type: FrameType): boolean => files.some((file) => file.type === type);
  const script = ["requires 1.0.0", "setext fit", "set32bits"];
  for (const type of (["BIAS", "FLAT", "DARK", "LIGHT"] as const).filter(has)) {
    mkdirSync(join(work, type), { recursive: true });
    for (const [index, { path }] of files.filter((file) => file.type === type).entries()) {
      symlinkSync(path, join(work, type, `${String(index).padStart(5, "0")}${extname(path)}`));
    }
    script.push(`cd "${join(work, type)}"`, `convert ${type} "-out=${work}"`);
  }
  script.push(
    `cd "${work}"`,
    ...(["BIAS", "DARK"] as const).filter(has).map((type) => `stack ${type} rej 3 3 -nonorm -out=master${type}`),
  );
  if (has("FLAT") && has("BIAS")) script.push(`${calibrate} FLAT -bias=masterBIAS`);
  if (has("FLAT")) script.push(`stack ${has("BIAS") ? "pp_" : ""}FLAT rej 3 3 -norm=mul -out=masterFLAT`);
  const isMosaic = files.some(({ type, bayer }) => type === "LIGHT" && bayer);
  const flags = [
    has("DARK") && "-dark=masterDARK",
    has("FLAT") && "-flat=masterFLAT",
    isMosaic && "-cfa -equalize_cfa -debayer",
  ];
  script.push(
    [calibrate, "LIGHT", ...flags.filter(Boolean)].join(" "),
    "register pp_LIGHT",
    "stack r_pp_LIGHT rej 3 3 -norm=addscale -out=stacked",
  );
  writeFileSync(join(work, "script.ssf"), `${script.join("\n")}\n`);
  return measureRun(["siril-cli", "-s", join(work, "script.ssf")]);
}

const scratch = mkdtempSync(join(tmpdir(), "noxara-bench-"));
try {
  const folder = positionals[0] ?? (await simulate(join(scratch, "night")));
  const { files } = await analyzeFolder(folder);
  const lights = files.filter(({ type }) => type === "LIGHT");
  console.log(
    `${lights.length} lights of ${lights[0].width}×${lights[0].height} and ${files.length - lights.length} others, on ${cpus().length} × ${cpus()[0].model}`,
  );
  const start = performance.now();
  for (const { path } of files) readFileSync(path);
  console.log(`Reading the frames: ${((performance.now() - start) / 1000).toFixed(1)} s`);

  const ours = measureNoxara(folder, join(scratch, "storage"));
  console.log(`Noxara: ${describeRun(ours)}, ${((1000 * ours.seconds) / lights.length).toFixed(0)} ms a light`);
  for (const [, stage, time] of ours.stderr.matchAll(/^(.+): done in (.+)$/gm)) console.log(`  ${stage}: ${time}`);
  if (options.threads) {
    const single = measureNoxara(folder, join(scratch, "single"), { NOXARA_THREADS: "1" });
    const bytes = hashOfStack(single) === hashOfStack(ours) ? "the same" : "DIFFERENT";
    console.log(
      `On one thread: ${describeRun(single)}; ${(single.seconds / ours.seconds).toFixed(2)} times as long, with ${bytes} bytes`,
    );
  }
  const version = options.alone
    ? undefined
    : spawnSync("siril-cli", ["--version"], { encoding: "utf8" }).stdout?.trim();
  if (version) {
    const theirs = measureSiril(files, version, join(scratch, "siril"));
    console.log(`${version}: ${describeRun(theirs)}`);
    console.log(
      `Noxara is ${(theirs.seconds / ours.seconds).toFixed(1)} times as fast, and writes ${(ours.writtenMb / theirs.writtenMb).toFixed(2)} of the bytes.`,
    );
  } else if (!options.alone) console.log("siril-cli is not installed, so there is nothing to compare with.");
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
