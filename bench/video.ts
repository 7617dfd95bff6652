// Times a video on its way to a picture, and reads one of over 4 GB: npm run bench:video -- [FRAMES]
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openEveryFrame } from "../lib/formats/reader";
import { readRegion } from "../lib/formats/region";
import { writeSimulatedVideo } from "../lib/frames/simulator/planet";
import { wholeOf } from "../lib/imaging/rect";
import { packagePath } from "../lib/paths";
import { describeRun, measureRun } from "./measured-run";

const SIZE = { width: 640, height: 480 };
const HEADER_BYTES = 178;
const COUNT_OFFSET = 38;
/** Simulating is far slower than stacking, so this many frames are repeated. */
const DISTINCT_FRAMES = 250;
const LONG_VIDEO_BYTES = 4.4e9;

const CASES = [
  { name: "Mono disc", subject: "disc", colour: null },
  { name: "Bayer disc", subject: "disc", colour: "RGGB" },
  { name: "Bayer surface", subject: "surface", colour: "RGGB" },
  { name: "RGB surface", subject: "surface", colour: "RGB" },
] as const;

/** Returns the frames that were repeated. */
function writeVideo(path: string, frames: number, options: Parameters<typeof writeSimulatedVideo>[1]): Buffer[] {
  writeSimulatedVideo(path, { ...SIZE, ...options, frames: DISTINCT_FRAMES });
  const bytes = readFileSync(path);
  const length = (bytes.length - HEADER_BYTES) / DISTINCT_FRAMES;
  const distinct = Array.from({ length: DISTINCT_FRAMES }, (_, i) =>
    bytes.subarray(HEADER_BYTES + i * length, HEADER_BYTES + (i + 1) * length),
  );
  bytes.writeInt32LE(frames, COUNT_OFFSET);
  const file = openSync(path, "w");
  writeSync(file, bytes, 0, HEADER_BYTES);
  for (let index = 0; index < frames; index++) writeSync(file, distinct[index % DISTINCT_FRAMES]);
  closeSync(file);
  return distinct;
}

function timeProcessing(name: string, folder: string, storage: string): void {
  const command = [process.execPath, packagePath("bin", "noxara.js"), "process", folder, "--json"];
  const run = measureRun(command, { NOXARA_STORAGE: storage });
  const stages = [...run.stderr.matchAll(/^(Rank frames|Lucky stack): done in (\S+ s)/gm)].map(
    ([, step, time]) => `${step} ${time}`,
  );
  console.log(
    `${name}: ${describeRun(run)} (${stages.join(", ")}; ${JSON.parse(run.stdout).stacks[0].frames_used} frames kept)`,
  );
  rmSync(storage, { recursive: true });
}

const frames = Number(process.argv.findLast((argument) => /^\d+$/.test(argument)) ?? 3000);
const scratch = mkdtempSync(join(tmpdir(), "noxara-bench-"));
const [folder, storage] = [join(scratch, "video"), join(scratch, "storage")];
const path = join(folder, "capture.ser");
try {
  mkdirSync(folder);
  for (const { name, ...options } of CASES) {
    writeVideo(path, frames, options);
    timeProcessing(`${name}, ${frames} frames`, folder, storage);
  }
  const count = Math.ceil(LONG_VIDEO_BYTES / (SIZE.width * SIZE.height));
  const distinct = writeVideo(path, count, {});
  const layouts = await openEveryFrame(path);
  const wrong = layouts.filter((layout, index) => {
    const expected = distinct[index % DISTINCT_FRAMES];
    return (
      (index % 97 === 0 || index === count - 1) &&
      readRegion(layout, 0, wholeOf(SIZE)).some((value, at) => value !== expected[at])
    );
  });
  if (layouts.length !== count || wrong.length > 0)
    throw new Error(`${layouts.length} of ${count} frames were found, and ${wrong.length} read wrongly.`);
  timeProcessing(`Mono disc, ${count} frames in ${LONG_VIDEO_BYTES / 1e9} GB, read correctly`, folder, storage);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
