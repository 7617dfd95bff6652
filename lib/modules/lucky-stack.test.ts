import { mkdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { withScratch } from "../compute/memory";
import { createThreadPool } from "../compute/pool";
import { writeFits } from "../formats/fits-writer";
import { flipRows, readImage } from "../formats/reader";
import { scratchFolder } from "../formats/test-files";
import { readRanking } from "../frames/lucky/ranking";
import { simulateVideo, writeSimulatedVideo } from "../frames/simulator/planet";
import { smoothingsOf } from "../imaging/detail-bands";
import { cropImage } from "../imaging/geometry";
import { findShift } from "../imaging/image-shift";
import { planesOf } from "../imaging/planes";
import { sum } from "../imaging/statistics";
import { calibrate } from "./calibrate";
import { luckyStack } from "./lucky-stack";
import { rankFrames } from "./rank-frames";
import { runModule } from "./test-steps";

const MIDDLE = { x: 52, y: 36, width: 56, height: 56 };

async function rank(options) {
  const folder = scratchFolder();
  const video = writeSimulatedVideo(join(folder, "capture.ser"), options);
  return { video, ranked: await runModule(rankFrames, { frames: folder }) };
}

async function stack(ranked, parameters, executor) {
  const result = await runModule(luckyStack, { ranked: ranked.path }, parameters, executor);
  return { ...result, ...(await readImage(result.path)) };
}

const likeness = (truth, image, rect = MIDDLE) => findShift(truth, image, rect).correlation;
const decided = (step, name) => step.decisions.find(({ parameter }) => parameter === name);

it("ranks by blur and not by noise or haze, and drops frames that are cut off or clouded", async () => {
  const soft = { blurPx: 2.6 };
  const overrides = {
    3: { ...soft, noise: 0.08 },
    4: { ...soft, brightness: 1.3 },
    7: { dx: 50 },
    9: { dy: -30 },
    11: { brightness: 0.3 },
  };
  const { video, ranked } = await rank({ frames: 40, overrides });
  const { index } = (await readRanking(ranked.path)).frames;
  expect(decided(ranked, "subject").value).toBe("disc");
  expect(decided(ranked, "frames_cut_off").evidence.first_frames).toEqual([8, 10]);
  expect(decided(ranked, "frames_dim").evidence.first_frames).toEqual([12]);
  expect(index).toHaveLength(37);
  expect(Math.max(...index.slice(0, 8).map(video.blurOf))).toBeLessThan(1.3);
  expect(Math.min(index.indexOf(3), index.indexOf(4))).toBeGreaterThan(27);
});

it("shows more of a disc than whole-frame alignment does, with the same bytes on threads", async () => {
  const { video, ranked } = await rank({ frames: 70, warpPx: 1.6, blurPx: [0.6, 1.8], noise: 0.008 });
  const pool = createThreadPool();
  onTestFinished(() => pool.close());
  const [local, threaded, whole] = [
    await stack(ranked),
    await stack(ranked, {}, pool),
    await stack(ranked, { local_alignment: false }),
  ];
  expect(likeness(video.truth, local.image)).toBeGreaterThan(0.96);
  expect(1 - likeness(video.truth, local.image)).toBeLessThan((1 - likeness(video.truth, whole.image)) / 2);
  expect(readFileSync(threaded.path).equals(readFileSync(local.path))).toBe(true);
  expect(local.metrics.frames_used).toBe(Math.round(0.7 * decided(local, "keep").value));
  expect(local.metrics.alignment_points).toBeGreaterThan(15);
});

it.each(["GRBG", "RGB"])("keeps the colours of a %s video", async (colour) => {
  const { video, ranked } = await rank({ colour, frames: 24, offset: 0 });
  const [found, wanted] = [(await stack(ranked)).image, video.truth].map((image) =>
    planesOf(cropImage(image, MIDDLE)).map(sum),
  );
  for (const [channel, total] of found.entries()) expect(total / wanted[channel]).toBeCloseTo(1, 1.3);
});

it("stacks a drifting surface with no trace of its grid or its regions", async () => {
  const overrides = Object.fromEntries(Array.from({ length: 32 }, (_, index) => [index, { dx: index - 16 }]));
  const { video, ranked } = await rank({ subject: "surface", width: 1120, height: 112, frames: 32, overrides });
  const { image, cards } = await stack(ranked, { keep: 40, point_spacing: 16 });
  expect(decided(ranked, "subject").value).toBe("surface");
  expect(cards.find(({ keyword }) => keyword === "COVERSEC").value).not.toContain("[1:");
  // The two regions meet in the middle.
  for (const x of [200, 530, 900]) expect(likeness(video.truth, image, { ...MIDDLE, x, y: 28 })).toBeGreaterThan(0.93);

  const finest = withScratch(() => {
    const { buffers, band } = smoothingsOf(cropImage(image, { x: 48, y: 16, width: 1024, height: 80 }), 1);
    return buffers.read(band(0, 1)).slice();
  });
  const energies = Array.from({ length: 16 }, (_, phase) =>
    sum(
      finest.map((value, i) =>
        i % 16 === phase && i % 1024 >= 16 && i % 1024 < 1008 && i > 4096 && i < 76 * 1024 ? value ** 2 : 0,
      ),
    ),
  );
  expect(Math.sqrt(Math.max(...energies) / Math.min(...energies))).toBeLessThan(1.12);
});

it("stacks bottom-up stills with a dark and a flat, and names the one that is damaged", async () => {
  const folder = scratchFolder();
  const video = simulateVideo({ offset: 0, blurPx: [0.7, 1.2] });
  const response = (i) => (Math.hypot((i % 160) - 85, Math.floor(i / 160) - 55) < 8 ? 0.6 : 1);
  const glow = (i) => 0.05 + (i % 7 === 0 ? 0.1 : 0);
  function save(kind, index, valueAt) {
    mkdirSync(join(folder, kind), { recursive: true });
    const path = join(folder, kind, `${kind}_${index}.fits`);
    const data = video.truth.data.map((_, i) => valueAt(i));
    writeFits(path, { ...video.truth, data }, [], { rowOrder: "BOTTOM-UP" });
    return path;
  }
  const lights = Array.from({ length: 16 }, (_, index) => {
    const { data } = video.frame(index);
    return save("lights", index, (i) => data[i] * response(i) + glow(i));
  });
  save("darks", 0, glow);
  save("flats", 0, (i) => 0.5 * response(i));
  truncateSync(lights[5], 9000);
  const inputs = Object.fromEntries(["lights", "darks", "flats"].map((name) => [name, join(folder, name)]));
  const calibrated = await runModule(calibrate, inputs, { repair_defects: false });
  const result = await stack(await runModule(rankFrames, { frames: calibrated.path }));
  expect(result.leftOut.map(({ path }) => path)).toEqual([lights[5]]);
  flipRows(video.truth.data, 160);
  expect(likeness(video.truth, result.image)).toBeGreaterThan(0.9);
});

it("asks for a ranking when there is none, and stacks a video of one frame", async () => {
  await expect(runModule(luckyStack, { ranked: scratchFolder() })).rejects.toThrow("Put a Rank frames step before");
  const { video, ranked } = await rank({ frames: 1, warpPx: 0, blurPx: [1, 1], noise: 0.005 });
  expect(likeness(video.truth, (await stack(ranked)).image)).toBeGreaterThan(0.9);
});
