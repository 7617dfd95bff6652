import {
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BlobReader, Uint8ArrayReader, Uint8ArrayWriter, ZipReader, ZipWriter } from "@zip.js/zip.js";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { createInlineExecutor } from "../compute/task";
import { simulateNight } from "../frames/simulator/night";
import { editWorkflow } from "../workflow/history";
import { openPicture } from "../workflow/pixels/open-picture";
import { announceRun } from "../workflow/run-state";
import { runWorkflow } from "../workflow/runner";
import { loadWorkflow, updateWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage, writeFiles } from "../workflow/test-support";
import { addFrames } from "./add-frames";
import { streamArchive } from "./archive-export";
import { importArchive, importStream } from "./archive-import";
import { planArchive } from "./archive-plan";
import { createProject } from "./create";
import { freeDisk, measureDiskUse } from "./disk-use";
import { listProjects, loadProject, projectDir } from "./store";
import { hashesOf } from "./test-archives";
import { runProject } from "./test-projects";

const home = mkdtempSync(join(tmpdir(), "noxara-"));
let id: string;
let original: string;
let results: Record<string, string>;

beforeAll(async () => {
  vi.stubEnv("NOXARA_STORAGE", home);
  const folderPath = join(home, "night");
  mkdirSync(folderPath);
  await simulateNight(folderPath, { width: 160, height: 120, stars: 30, faintestStarAdu: 9000, lights: 3, darks: 2 });
  ({ id } = await createProject({ folderPath, template: "basic" }));
  original = projectDir(id);
  expect((await runProject(original)).status).toBe("completed");
  results = await resultsOf(original);
  vi.unstubAllEnvs();
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

const resultsOf = (dir) => hashesOf(join(dir, "processed"));
const picturesOf = (hashes) => Object.entries(hashes).filter(([path]) => /\.(fits|jpg|tif|png)$/.test(path));
const statusesOf = async (dir) => [...new Set((await loadWorkflow(dir)).steps.map(({ status }) => status))];
const firstFrame = (dir, type = "lights") => join(dir, "raw", type, readdirSync(join(dir, "raw", type))[0]);

async function ranSteps(dir, fromStep?) {
  const ran = [];
  const onEvent = ({ type, step }) => type === "finished" && ran.push(step.module);
  const options = { executor: createInlineExecutor(), controller: new AbortController(), fromStep, onEvent };
  expect(await runWorkflow(dir, options)).toMatchObject({ status: "completed" });
  return ran;
}

function setParameters(dir, module, parameters) {
  return editWorkflow(dir, "user", (workflow) => ({
    ...workflow,
    steps: workflow.steps.map((step) => (step.module === module ? { ...step, parameters } : step)),
  }));
}

async function exported(raw = true, from = id) {
  const path = join(scratchFolder(), "project.zip");
  await writeFile(path, streamArchive(await planArchive(from, { raw })));
  return path;
}

/** The finished project, imported into empty storage. */
async function imported(raw = true) {
  vi.stubEnv("NOXARA_STORAGE", home);
  const zip = await exported(raw);
  scratchStorage();
  return projectDir((await importArchive(zip)).id);
}

async function pretendRun(dir) {
  announceRun(dir, () => {}).end();
  await updateWorkflow(dir, (workflow) => ({ ...workflow, status: "running" }));
}

describe("an exported project", () => {
  it("stays finished in other storage, and gives the same bytes when it is run from the first step", async () => {
    const dir = await imported();
    expect(dir.startsWith(home)).toBe(false);
    expect(await hashesOf(join(dir, "raw"))).toEqual(await hashesOf(join(original, "raw")));
    expect(await ranSteps(dir)).toEqual([]);
    const { steps } = await loadWorkflow(dir);
    expect(await ranSteps(dir, steps[0].id)).toEqual(steps.map(({ module }) => module));
    expect(Object.keys(results)).toEqual(expect.arrayContaining(["stacked.fits", "final.jpg"]));
    expect(await resultsOf(dir)).toEqual(results);
    expect((await loadProject(id)).source_folder).toBeUndefined();
  });

  it("takes a free id, and its chat's pictures follow", async () => {
    const dir = await imported();
    const chatOf = (project) => ({ messages: [{ url: `/api/v1/projects/${project}/files/processed/trials/a.jpg` }] });
    writeFiles(dir, { "chat/messages.json": chatOf(id) });
    const before = await hashesOf(dir);
    const copy = await importStream(streamArchive(await planArchive(id, { raw: true })));
    expect(copy.id).toBe(`${id}_2`);
    expect((await loadWorkflow(projectDir(copy.id))).project_id).toBe(copy.id);
    expect(JSON.parse(readFileSync(join(projectDir(copy.id), "chat/messages.json"), "utf8"))).toEqual(chatOf(copy.id));
    expect(await hashesOf(dir)).toEqual(before);
    expect(readdirSync(join(dir, ".."))).toEqual([id, copy.id]);
  });

  it("holds no link, setting, lock, cache or temporary file", async () => {
    const dir = await imported();
    const outside = scratchFolder({ "private.txt": "SECRET" });
    symlinkSync(outside, join(dir, "raw/elsewhere"));
    symlinkSync(join(outside, "private.txt"), join(dir, "processed/link.fits"));
    const strays = [
      ".env",
      "settings.json",
      ".run/log",
      ".backup/review.json",
      "chat/messages.json.0123abcd.tmp",
      "chat/messages.json.lock/x",
      "processed/.tmp-1-a.fits",
      "processed/calibrated/reuse.cache",
      "processed/trials/work/a.fits",
    ];
    writeFiles(dir, {
      ...Object.fromEntries(strays.map((path) => [path, "SECRET"])),
      "processed/trials/a.jpg": "kept",
    });
    const zip = readFileSync(await exported());
    expect(zip.includes("SECRET")).toBe(false);
    const entries = await new ZipReader(new BlobReader(new Blob([zip]))).getEntries();
    expect(entries.map(({ filename }) => filename)).toContain(`${id}/processed/trials/a.jpg`);
    expect((await measureDiskUse(id)).not_exported).toEqual(["processed/link.fits", "raw/elsewhere", "settings.json"]);
  });

  it("is refused during a run, and breaks off if a result changes meanwhile", async () => {
    const dir = await imported();
    const plan = await planArchive(id, { raw: true });
    writeFiles(dir, { "processed/final.jpg": "newer" });
    await expect(new Response(streamArchive(plan)).arrayBuffer()).rejects.toThrow(
      /final.jpg changed during the export/,
    );
    await pretendRun(dir);
    await expect(exported()).rejects.toThrow(/during a run/);
  });
});

describe("a project without its raw frames", () => {
  it("reruns its finishing steps, also when it is passed on", async () => {
    await imported(false);
    const dir = projectDir((await importArchive(await exported())).id);
    expect(existsSync(join(dir, "raw/lights"))).toBe(false);
    expect(await statusesOf(dir)).toEqual(["completed"]);
    expect((await setParameters(dir, "stretch", { background: 0.3 })).problems).toEqual([]);
    expect(await ranSteps(dir)).toEqual(["stretch", "export"]);
    expect((await resultsOf(dir))["final.jpg"]).not.toBe(results["final.jpg"]);
  });

  it("shows a step's preview in place of its frames", async () => {
    const dir = await imported(false);
    expect(await openPicture(dir, { path: "processed/calibrated" })).toBe(
      await openPicture(dir, { path: "processed/steps/step_001/preview.jpg" }),
    );
    await expect(openPicture(dir, { path: "raw/lights/light_001.fits" })).rejects.toThrow(/without its raw frames/);
  });

  it("says why it cannot stack, until the frames are put back", async () => {
    const dir = await imported(false);
    await expect(ranSteps(dir, "step_001")).rejects.toThrow(/Calibrate: .*shared without its raw frames/);
    await expect(addFrames(id, join(home, "night"))).rejects.toThrow(/shared without its raw frames/);
    await setParameters(dir, "stack", { method: "median" });
    await expect(ranSteps(dir)).rejects.toThrow(/Stack: .*put the frames back in raw\/lights, raw\/darks/);
    expect(await resultsOf(dir)).toEqual(results);
    cpSync(join(original, "raw"), join(dir, "raw"), { recursive: true });
    expect(await ranSteps(dir)).toContain("stack");
  });
});

describe("a project that was moved by hand", () => {
  it("appears under its folder's name, and gives the same pictures though its times changed", async () => {
    const dir = join(scratchStorage(), "From a friend");
    cpSync(original, dir, { recursive: true });
    expect(statSync(firstFrame(dir)).mtimeMs).not.toBe(statSync(firstFrame(original)).mtimeMs);
    expect(await listProjects()).toMatchObject([{ id: "From a friend" }]);
    expect(await statusesOf(dir)).toEqual(["completed"]);
    expect(await ranSteps(dir)).toContain("calibrate");
    expect(picturesOf(await resultsOf(dir))).toEqual(picturesOf(results));
  });

  it("is imported from a compressed zip, whose rounded times outdate its steps", async () => {
    const zip = new ZipWriter(new Uint8ArrayWriter(), { lastModDate: new Date("2025-01-01") });
    for (const path of Object.keys(await hashesOf(original))) {
      await zip.add(`Desktop/M 42/${path}`, new Uint8ArrayReader(new Uint8Array(readFileSync(join(original, path)))));
    }
    scratchStorage();
    const dir = projectDir((await importStream(new Blob([await zip.close()]).stream())).id);
    expect(await loadWorkflow(dir)).toMatchObject({ status: "ready" });
    expect(await statusesOf(dir)).toEqual(["pending"]);
    await ranSteps(dir);
    expect(picturesOf(await resultsOf(dir))).toEqual(picturesOf(results));
  });
});

describe("disk use", () => {
  it("counts a hard-linked file once, and as freed only with its last name", async () => {
    const dir = await imported();
    const before = await measureDiskUse(id);
    const frameBytes = statSync(firstFrame(dir)).size;
    expect(before).toMatchObject({ raw_linked_bytes: 0, clearable_bytes: before.results_bytes, kept_reason: null });
    expect(before.raw_bytes).toBe(3 * frameBytes + 2 * statSync(firstFrame(dir, "darks")).size);
    linkSync(firstFrame(dir), join(scratchFolder(), "original.fits"));
    linkSync(firstFrame(dir, "darks"), join(dir, "processed/master.fits"));
    linkSync(join(dir, "processed/stacked.fits"), join(dir, "processed/twin.fits"));
    expect(await measureDiskUse(id)).toEqual({ ...before, raw_linked_bytes: frameBytes });
  });

  it("clears the results, which a run then makes again, and follows no link", async () => {
    const dir = await imported();
    const outside = scratchFolder({ "mine.txt": "mine" });
    symlinkSync(outside, join(dir, "processed/elsewhere"));
    const { clearable_bytes } = await measureDiskUse(id);
    expect(await freeDisk(id)).toMatchObject({ freed_bytes: clearable_bytes, results_bytes: 0 });
    expect([readdirSync(join(dir, "processed")), readdirSync(outside)]).toEqual([["elsewhere"], ["mine.txt"]]);
    expect(await statusesOf(dir)).toEqual(["pending"]);
    expect(await hashesOf(join(dir, "raw"))).toEqual(await hashesOf(join(original, "raw")));
    await ranSteps(dir);
    expect(await resultsOf(dir)).toEqual(results);

    renameSync(join(dir, "processed"), join(outside, "processed"));
    symlinkSync(join(outside, "processed"), join(dir, "processed"));
    expect((await freeDisk(id)).freed_bytes).toBe(0);
    expect(await resultsOf(outside)).toEqual(results);
  });

  it.each([
    ["were not exported", false, () => {}],
    ["were deleted", true, (dir) => rmSync(join(dir, "raw/lights"), { recursive: true })],
    ["lost a dark", true, (dir) => rmSync(firstFrame(dir, "darks"))],
    ["were overwritten", true, (dir) => writeFileSync(firstFrame(dir), "")],
  ])("clears only trials and caches when the frames %s", async (_case, raw, harm) => {
    const dir = await imported(raw);
    harm(dir);
    writeFiles(dir, { "processed/trials/a.jpg": "123", "processed/calibrated/reuse.cache": "45" });
    expect(await freeDisk(id)).toMatchObject({ freed_bytes: 5, kept_reason: expect.stringMatching(/are kept/) });
    expect(await resultsOf(dir)).toEqual(results);
    expect(await statusesOf(dir)).toEqual(["completed"]);
  });

  it("keeps an input that the user put among the results, and clears nothing during a run", async () => {
    const dir = await imported();
    await updateWorkflow(dir, (workflow) => ({ ...workflow, steps: workflow.steps.slice(3) }));
    await freeDisk(id);
    expect(Object.keys(await resultsOf(dir))).toEqual(["stacked.fits"]);
    await pretendRun(dir);
    await expect(freeDisk(id)).rejects.toThrow(/during a run/);
  });

  it("is measured for a project whose workflow is damaged", async () => {
    writeFiles(await imported(), { "workflow.json": "{" });
    expect(await measureDiskUse(id)).toMatchObject({ clearable_bytes: 0, kept_reason: expect.stringMatching(/JSON/) });
  });
});
