import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { HAND_WRITTEN, scratchFolder, scratchStorage } from "../workflow/test-support";
import { importArchive, importStream } from "./archive-import";
import { ARCHIVE_LIMITS } from "./archive-limits";
import { projectDir } from "./store";
import { hashesOf, zipOf } from "./test-archives";

const WORKFLOW = ["p/workflow.json", HAND_WRITTEN];
const send = (zip) => importStream(new Blob([zip]).stream());
const withStep = (changes) => [
  ["workflow.json", { ...HAND_WRITTEN, steps: [{ ...HAND_WRITTEN.steps[0], ...changes }] }],
];
const at = (path) => [{ name: "lights", path, type: "folder" }];

async function expectRefused(zip, message) {
  const storage = dirname(scratchStorage());
  await expect(send(zip)).rejects.toThrow(message);
  expect(readdirSync(storage, { recursive: true })).toEqual(["projects"]);
}

it.each([
  ["../escaped", /not a path inside/],
  ["p/../../escaped", /not a path inside/],
  ["p\\..\\..\\escaped", /not a path inside/],
  ["p/.. /escaped", /not a path inside/],
  ["C:escaped", /not a path inside/],
  ["C:\\escaped", /not a path inside/],
  ["p/a\0b", /control character/],
  [`p/${"a".repeat(256)}`, /too long/],
  ["p/workflow.json", /there twice/],
  ["p/workflow.json/a", /there twice/],
  ["p/Workflow.json", /one name on some disks/],
  ["P/other", /one name on some disks/],
  ["q/workflow.json", /several projects/],
])("refuses an entry named %j", async (name, message) => {
  await expectRefused(await zipOf([WORKFLOW, [name, "x"]]), message);
});

it("refuses an absolute name and a link, and writes nothing where they lead", async () => {
  const outside = scratchFolder();
  await expectRefused(await zipOf([WORKFLOW, [join(outside, "escaped"), "x"]]), /not a path inside/);
  const link = ["p/raw", outside, { unixMode: 0o120777 }];
  await expectRefused(await zipOf([WORKFLOW, link, ["p/raw/escaped", "x"]]), /"p\/raw" is a symbolic link/);
  expect(readdirSync(outside)).toEqual([]);
});

const FRAME = { width: 1, height: 1, planes: 1, row_order: "TOP-DOWN", full_scale: 1, masters: {} };
const STRAY_FRAME = { ...FRAME, source: "../../../other/a.fits", bayer: null, exposure: 1, filter: null, date: null };

it.each([
  ["an input outside", withStep({ inputs: at("../other") }), /workflow.json names the path "..\/other"/],
  ["an output on raw frames", withStep({ outputs: at("raw/lights") }), /workflow.json names the path "raw\/lights"/],
  ["a preview outside", withStep({ preview: "../a.jpg" }), /workflow.json names/],
  [
    "a lazy frame outside",
    [WORKFLOW, ["p/processed/c/frames.json", { frames: [STRAY_FRAME] }]],
    /c\/frames.json names/,
  ],
  ["a newer workflow", [["workflow.json", { format_version: 7 }]], /: workflow.json has format_version 7/],
  ["a newer project", [WORKFLOW, ["p/project.json", { format_version: 2 }]], /: project.json has format_version 2/],
  ["a damaged workflow", [["workflow.json", "{"]], /: workflow.json is not valid JSON/],
  ["no workflow", [["Light_001.fits", "x"]], /holds no workflow.json/],
  ["a password", [[...WORKFLOW, { password: "secret" }]], /password/],
])("refuses a zip with %s", async (_case, entries, message) => {
  await expectRefused(await zipOf(entries), message);
});

it("refuses a zip that is cut short, altered, or larger than it claims", async () => {
  const zip = await zipOf([WORKFLOW, ["p/raw/a", "original", { level: 0 }], ["p/raw/b", "0".repeat(1e6)]]);
  await expectRefused(zip.subarray(0, -30), /damaged, or is not a zip/);
  await expectRefused(Buffer.alloc(0), /damaged, or is not a zip/);
  await expectRefused(Buffer.from(zip.toString("latin1").replace("original", "tampered"), "latin1"), /damaged/);
  const declaredSizeAt = zip.lastIndexOf("PK\x01\x02") + 24;
  zip.writeUInt32LE(10, declaredSizeAt);
  await expectRefused(zip, /damaged|larger than it claims/);
  zip.writeUInt32LE(4e9, declaredSizeAt);
  await expectRefused(zip, /would unpack to 4 GB, over 100 times/);
});

it.each([
  [{ entries: 1 }, /more than 1 files/],
  [{ bytes: 100 }, /the limit for an archive/],
  [{ bytes: 50_000 }, /the limit for an archive/],
  [{ inMemoryBytes: 90_000 }, /history.json is larger than/],
  [{ spareDiskBytes: 1e18 }, /is free. Free some space/],
])("keeps to the limit %j", async (limit, message) => {
  const usual = { ...ARCHIVE_LIMITS };
  onTestFinished(() => void Object.assign(ARCHIVE_LIMITS, usual));
  Object.assign(ARCHIVE_LIMITS, limit);
  const projects = scratchStorage();
  await expect(send(await zipOf([WORKFLOW, ["p/history.json", " ".repeat(1e5)]]))).rejects.toThrow(message);
  expect(existsSync(projects) ? readdirSync(projects) : []).toEqual([]);
});

it.each(["", "./", "proj_m42\\", "a/b/proj_m42/"])(
  "finds a project under %j, without its hidden files",
  async (top) => {
    scratchStorage();
    const hidden = [".run/state.json", ".env", "workflow.json.lock/x"].map((name) => [top + name, "x"]);
    const entries = [[`${top}workflow.json`, HAND_WRITTEN], [`${top}raw/lights/é 22:00.fits`, "x"], ...hidden];
    const { id } = await send(await zipOf([...entries, ["__MACOSX/._workflow.json", "x"]]));
    expect(id).toBe("proj_m42");
    const paths = Object.keys(await hashesOf(projectDir(id)));
    expect(paths).toEqual(["project.json", "raw/lights/é 22:00.fits", "workflow.json"]);
  },
);

it("takes neither its id nor a source folder on trust", async () => {
  scratchStorage();
  const project = { id: "../escaped", name: "M 31", source_folder: scratchFolder(), mine: 1 };
  const made = await send(
    await zipOf([
      ["workflow.json", HAND_WRITTEN],
      ["project.json", project],
    ]),
  );
  expect(made).toMatchObject({ id: "proj_m31", mine: 1 });
  expect(made).not.toHaveProperty("source_folder");
});

it("names a path that is missing or a folder", async () => {
  scratchStorage();
  await expect(importArchive(join(scratchFolder(), "a.zip"))).rejects.toThrow(/a.zip does not exist/);
  await expect(importArchive(scratchFolder())).rejects.toThrow(/is no zip file/);
});
