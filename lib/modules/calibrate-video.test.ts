import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { floatsAt, withScratch } from "../compute/memory";
import { writeFitsArray } from "../formats/fits-array-writer";
import { toSamples } from "../formats/fits-samples";
import { scratchFolder } from "../formats/test-files";
import { aviFile, riffChunk, serHeader } from "../formats/test-videos";
import { readFrameSet } from "../frames/frame-set";
import { calibratedRaster, loadWindow } from "../frames/frame-window";
import { everyFrameOf, openFrames } from "../frames/pixel-source";
import { calibrate } from "./calibrate";
import { register } from "./register";
import { stack } from "./stack";
import { runModule } from "./test-steps";

const size = { width: 32, height: 24 };
const glow = (x: number, y: number) => 5 + y + (x % 3);
const response = (_: number, y: number) => (y < 4 ? 0.5 : 1);

function counts(valueAt: (x: number, y: number) => number, isBottomUp = false) {
  return Uint8Array.from({ length: 32 * 24 }, (_, at) => valueAt(at % 32, isBottomUp ? 23 - (at >> 5) : at >> 5));
}

function folderWith(name: string, ...parts: Uint8Array[]) {
  const folder = join(scratchFolder(), "frames");
  mkdirSync(folder);
  if (parts.length > 0) writeFileSync(join(folder, name), Buffer.concat(parts));
  return folder;
}

const ser = (frames: Uint8Array[]) => folderWith("a.ser", serHeader({ ...size, count: frames.length }), ...frames);
const light = (level: number) => counts((x, y) => glow(x, y) + level * response(x, y));

async function bottomUpFits(valueAt: (x: number, y: number) => number) {
  const folder = folderWith("");
  const bytes = toSamples(
    Array.from(counts(valueAt, true), (value) => value / 255),
    "f32be",
  );
  const array = { axes: [32, 24], bytes, scale: 1, zero: 0, cards: [] };
  await writeFitsArray(join(folder, "a.fits"), { ...array, sample: "f32be", rowOrder: "BOTTOM-UP" });
  return folder;
}

/** The distinct values of each calibrated frame, in counts. */
async function levelsOf(folder: string) {
  const { readable } = await openFrames((await readFrameSet(folder)).frames);
  const rect = { x: 0, y: 0, ...size };
  return (await everyFrameOf(readable[0])).map((source) =>
    withScratch(() => {
      const { address, stride } = calibratedRaster(loadWindow({ source, rect }), 0, rect);
      const rows = Array.from({ length: 24 }, (_, y) => [...floatsAt(address + y * stride, 32)]);
      return [...new Set(rows.flat().map((value) => Math.round(255 * value)))];
    }),
  );
}

it("calibrates every frame of a video with masters from a sample of dark and flat videos", async () => {
  const darks = ser(Array(250).fill(counts(glow)));
  const inputs = {
    lights: ser([light(40), light(80)]),
    darks,
    darkflats: darks,
    flats: ser(Array(5).fill(light(160))),
  };
  const step = await runModule(calibrate, inputs, { repair_defects: false });
  expect(await levelsOf(step.path)).toEqual([[40], [80]]);
  expect(step.metrics).toMatchObject({ lights: 2, master_dark_frames: 100, master_flat_frames: 5 });
});

it("turns a bottom-up FITS dark over for a video, and a dark video over for bottom-up stills", async () => {
  const frames = [30, 60].map((level) =>
    riffChunk(
      "01db",
      counts((x, y) => glow(x, y) + level, true),
    ),
  );
  const lights = folderWith("a.avi", aviFile({ ...size, bits: 8 }, frames));
  const video = await runModule(calibrate, { lights, darks: await bottomUpFits(glow) }, { repair_defects: false });
  expect(await levelsOf(video.path)).toEqual([[30], [60]]);
  const inputs = { lights: await bottomUpFits((x, y) => glow(x, y) + 50), darks: ser([counts(glow)]) };
  expect(await levelsOf((await runModule(calibrate, inputs, { repair_defects: false })).path)).toEqual([[50]]);
});

it("writes no frames of a video, which register and stack refuse", async () => {
  const { path, warnings } = await runModule(
    calibrate,
    { lights: ser([light(40), light(80)]) },
    { write_frames: true },
  );
  expect(warnings).toEqual([expect.stringMatching(/^a.ser is a video, so its frames were not written/)]);
  expect(readdirSync(join(path, "frames"))).toEqual([]);
  await expect(runModule(register, { calibrated: path })).rejects.toThrow(/a.ser is a video.*\(solar-system\)/);
  await expect(runModule(stack, { registered: path })).rejects.toThrow(/a.ser is a video.*\(solar-system\)/);
});
