import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import sharp from "sharp";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { writeFits } from "../formats/fits-writer";
import { aviFile, riffChunk, serHeader } from "../formats/test-videos";
import { analyzeFolder } from "../frames/analyze";
import { listFrames } from "../frames/frame-listing";
import { simulateVideo } from "../frames/simulator/planet";
import { Random } from "../frames/simulator/random";
import { interleave } from "../imaging/planes";
import { applyTemplate } from "../workflow/replan";
import { loadWorkflow } from "../workflow/store";
import { addFrames } from "./add-frames";
import { createProject, planImport } from "./create";
import { describeContents } from "./describe";
import { projectDir } from "./store";

const top = mkdtempSync(join(tmpdir(), "noxara-videos-"));
beforeAll(() => void vi.stubEnv("NOXARA_STORAGE", join(top, "storage")));
afterAll(() => rmSync(top, { recursive: true }));

const size = { width: 128, height: 96 };
const MONO = ["calibrate", "rank_frames", "lucky_stack", "crop", "wavelets", "stretch_disc", "export"];
const COLOUR = MONO.toSpliced(4, 0, "align_channels", "balance_disc");
let serial = 0;

const shot = (options = {}) => simulateVideo({ ...size, seed: ++serial, blurPx: [0.8, 0.8], ...options }).frame(0);
const bytesOf = (image) => interleave(image, new Uint8Array(image.data.length));
const ser = (image, fields = {}) =>
  Buffer.concat([serHeader({ ...size, count: 3, ...fields }), ...Array(3).fill(bytesOf(image))]);

function painted(valueAt: (radius: number, x: number, y: number) => number, noise = 0.004) {
  const random = new Random(++serial, "noise");
  const data = new Float32Array(size.width * size.height).map((_, at) => {
    const [x, y] = [at % size.width, Math.floor(at / size.width)];
    return Math.min(1, 0.03 + valueAt(Math.hypot(x - 64, y - 48), x, y) + noise * random.normal());
  });
  return { ...size, planes: 1, data };
}

/** A file's content is its bytes, or an image and its cards. */
async function night(files: Record<string, unknown>) {
  const folder = join(top, `night${++serial}`);
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (!Array.isArray(content)) writeFileSync(path, content as Buffer);
    else
      await writeFits(
        path,
        content[0],
        Object.entries(content[1] ?? {}).map(([keyword, value]) => ({ keyword, value })) as never,
      );
  }
  return folder;
}

async function planned(files: Record<string, unknown>) {
  const analysis = await analyzeFolder(await night(files));
  const plan = planImport(analysis, {});
  return { ...plan, analysis, modules: plan.workflow.steps.map(({ module }) => module) };
}

describe("videos", () => {
  it("plans a lone mono video as one light, and passes over its sidecar", async () => {
    const video = ser(shot(), { telescope: "fps=85gain=350exp=10.0" });
    const { analysis, project, workflow, modules } = await planned({
      "Jup_120s.ser": video,
      "Jup_120s.txt": "Gain=350",
    });
    expect(analysis).toMatchObject({
      skipped: [],
      warnings: [],
      files: [{ type: "LIGHT", video_frames: 3, bayer: null }],
    });
    expect(project).toMatchObject({ name: "Jupiter", file_summary: { lights: 1, videos: 1, video_frames: 3 } });
    expect(project.file_summary.total_exposure_seconds).toBeCloseTo(0.03);
    expect([workflow.template, modules]).toEqual(["solar-system", MONO]);
    expect(workflow.steps[0].reason).toMatch(/^Prepares 1 video of 3 frames at 0.01 s\./);
  });

  it("does not take a lone RGB video for a finished stack", async () => {
    const { workflow, modules } = await planned({ "a.ser": ser(shot({ colour: "RGB" }), { colour: 100 }) });
    expect([workflow.template, modules]).toEqual(["planetary-rgb", COLOUR]);
  });

  it.each(["RGGB", "GRBG", "GBRG"])("notices a small disc's %s mosaic in a bottom-up AVI", async (colour) => {
    const bytes = bytesOf(shot({ colour, radiusShare: 0.15 }));
    const rows = Array.from({ length: size.height }, (_, y) => bytes.subarray(y * size.width, (y + 1) * size.width));
    const { files } = await planned({ "a.avi": aviFile({ ...size, bits: 8 }, [riffChunk("01db", ...rows.reverse())]) });
    expect(files).toMatchObject([{ bayer: colour, bayer_source: "pixels" }]);
  });

  it("joins each turn of red, green and blue, and stacks a spare video alone", async () => {
    const names = ["1_R", "2_G", "3_B", "4_red", "5_green", "6_blue", "7-R"];
    const { workflow, modules } = await planned(
      Object.fromEntries(names.map((name) => [`Mars_${name}.ser`, ser(shot())])),
    );
    const joined = workflow.steps.filter(({ module }) => module === "combine");
    expect(joined.map(({ inputs }) => inputs.map(({ name, path }) => `${name} ${/\d/.exec(path)}`).join())).toEqual([
      "red 1,green 2,blue 3",
      "red 4,green 5,blue 6",
    ]);
    expect([workflow.template, modules.slice(-MONO.length)]).toEqual(["planetary-rgb", MONO]);
  });

  it("types videos by path, and blank ones by their pixels", async () => {
    const [dark, flat] = [() => ser(painted(() => 0)), () => ser(painted((radius) => 0.5 - radius / 900))];
    const videos = { "a.ser": ser(shot({ radiusShare: 0.48 })), "b.ser": dark(), "c.ser": flat() };
    const { files } = (await planned({ ...videos, "darks/d.ser": dark(), "flat_1.ser": flat() })).analysis;
    expect(files.map(({ type, type_source }) => `${type} ${type_source}`).join()).toBe(
      "LIGHT default,DARK pixels,FLAT pixels,DARK path,FLAT path",
    );
    expect(describeContents(files.slice(0, 4))).toBe(
      "1 video of 3 frames, 2 dark videos of 6 frames in all and 1 flat video of 3 frames",
    );
  });

  it("warns of a video that was cut short", async () => {
    const { analysis } = await planned({ "a.ser": ser(shot(), { count: 9 }) });
    expect(analysis.warnings).toEqual([expect.stringMatching(/^a.ser ends after 3 of the 9 frames/)]);
  });

  it("gives a video that is added later its own branch, and remembers the body that its folder named", async () => {
    const { id } = await createProject({ folderPath: await night({ "Saturn/a.ser": ser(shot()) }) });
    const added = await addFrames(id, await night({ "Saturn/b.ser": ser(shot()) }));
    expect(added).toMatchObject({ message: "Added 1 video of 3 frames.", new_branches: ["raw/added-lights/b"] });
    expect((await loadWorkflow(projectDir(id))).steps.map(({ module }) => module)).toEqual([...MONO, ...MONO]);
    const { files } = await listFrames(join(projectDir(id), "raw"));
    expect(files.filter(({ object }) => object === "Saturn")).toHaveLength(2);
  });
});

describe("stills", () => {
  const three = (name: string, make: () => unknown) =>
    Object.fromEntries([1, 2, 3].map((index) => [name.replace("#", String(index)), make()]));
  const stars = (_: number, x: number, y: number) => 0.6 * Math.exp(-(((x % 17) - 8) ** 2 + ((y % 19) - 9) ** 2) / 4);
  const imageCircle = (radius: number) => (radius < 56 ? 0.5 : 0);

  it.each([
    ["a disc with a short exposure", "a#.fits", {}, { EXPTIME: 0.01 }],
    ["a disc with no header", "a#.fits", { radiusShare: 0.15 }, {}],
    ["a surface in a folder named for the Moon", "moon/a#.fits", { subject: "surface" }, {}],
  ])("takes %s for lucky imaging", async (_, name, options, cards) => {
    expect((await planned(three(name, () => [shot(options), cards]))).modules).toEqual(MONO);
  });

  it("knows 8-bit PNGs by their pixels, also when it plans again", async () => {
    const files = {};
    for (const name of ["a1.png", "a2.png", "a3.png"]) {
      files[name] = await sharp(bytesOf(shot({ colour: "RGB" })), { raw: { ...size, channels: 3 } })
        .png()
        .toBuffer();
    }
    const dir = projectDir((await createProject({ folderPath: await night(files), template: "basic" })).id);
    await applyTemplate(dir, "user", "planetary-rgb");
    const { steps, template_reason } = await loadWorkflow(dir);
    expect([steps.map(({ module }) => module), template_reason]).toEqual([
      COLOUR,
      expect.stringMatching(/show a planet/),
    ]);
  });

  it.each([
    ["a bright galaxy", "a#.fits", (r) => 0.9 * Math.exp(-r / 9), {}],
    ["a burnt-out nebula", "a#.fits", (r) => 5 * Math.exp(-r / 8), { EXPTIME: 0.3 }],
    ["one bright star", "a#.fits", (r) => 9 / (1 + (r / 3) ** 2) ** 2, { EXPTIME: 0.1 }],
    ["a round nebula among stars", "a#.fits", (r, x, y) => (r < 20 ? 0.4 : stars(r, x, y)), {}],
    ["a round nebula that is named", "a#.fits", (r) => (r < 20 ? 0.4 : 0), { OBJECT: "Saturn Nebula" }],
    ["a round nebula in a long exposure", "a#.fits", (r) => (r < 20 ? 0.4 : 0), { EXPTIME: 30 }],
    ["stars in moonlight", "full moon/a#.fits", (r, x, y) => 0.3 + stars(r, x, y), {}],
    ["unlabelled flats", "a#.fits", (r) => 0.6 - (r / 150) ** 2, { EXPTIME: 0.01 }],
  ])("leaves %s to the deep sky", async (_, name, valueAt, cards) => {
    expect((await planned(three(name, () => [painted(valueAt), cards]))).workflow.template).toBe("deep-sky-mono");
  });

  it("does not take a flat's image circle for the Moon", async () => {
    const lights = three("a#.fits", () => [painted(stars), { EXPTIME: 60 }]);
    const { files } = await planned({ ...lights, ...three("b#.fits", () => [painted(imageCircle), { EXPTIME: 0.1 }]) });
    expect(files.map(({ solar_system }) => solar_system)).toEqual(Array(6).fill(undefined));
  });

  it("plans stars and a video in one folder each in their own way", async () => {
    const { modules } = await planned({
      ...three("a#.fits", () => [painted(stars), { EXPTIME: 60 }]),
      "b.ser": ser(shot()),
    });
    expect([modules.slice(0, 3), modules.slice(-MONO.length)]).toEqual([["calibrate", "register", "stack"], MONO]);
  });
});
