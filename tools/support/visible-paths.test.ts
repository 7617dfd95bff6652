import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { writeFits } from "../../lib/formats/fits-writer";
import { loadTools } from "../loader/registry";

const root = mkdtempSync(join(tmpdir(), "noxara-files-"));
const [project, source, outside] = ["project", "night", "night-other"].map((name) => join(root, name));
const context = { folders: [project, source], signal: new AbortController().signal };
const call = (name, args) =>
  loadTools()
    .toolbox({ effects: ["read_files"] })
    .call(name, args, context);

function writeLight(path, object) {
  const cards = Object.entries({ IMAGETYP: "Light", OBJECT: object, EXPTIME: 30 });
  const image = { width: 32, height: 32, planes: 1, data: new Float32Array(1024) };
  writeFits(
    path,
    image,
    cards.map(([keyword, value]) => ({ keyword, value })),
  );
}

beforeAll(() => {
  for (const folder of [join(project, "many"), source, outside]) mkdirSync(folder, { recursive: true });
  for (let index = 0; index < 45; index++) writeFileSync(join(project, "many", `f${index}`), "");
  writeLight(join(source, "a.fits"), "M 42");
  writeLight(join(source, "b.fits"), "M 42");
  writeLight(join(outside, "private.fits"), "PRIVATE");
  symlinkSync(outside, join(source, "door"));
  symlinkSync(join(outside, "private.fits"), join(source, "link.fits"));
  symlinkSync(join(source, "a.fits"), join(project, "in-place.fits"));
});
afterAll(() => rmSync(root, { recursive: true }));

it.each(["..", "../night-other", "../night-other/missing", outside, join(source, "door")])(
  "refuses %s",
  async (path) => {
    for (const tool of ["list_files", "analyze_files"]) {
      expect((await call(tool, { folder_path: path })).error.code).toBe("forbidden");
    }
  },
);

it("neither lists, counts nor reads what a link leads out to", async () => {
  expect((await call("list_files", { folder_path: source })).data.entries).toEqual(["a.fits", "b.fits"]);
  const { data } = await call("analyze_files", { folder_path: source });
  expect(data).toMatchObject({ counts: { LIGHT: 2 }, objects: ["M 42"], total_exposure_seconds: 60, set_count: 1 });
  expect(JSON.stringify(data)).not.toMatch(/private/i);
  expect((await call("get_fits_meta", { file_path: join(source, "link.fits") })).error.code).toBe("forbidden");
});

it.each(["in-place.fits", "b.fits"])("reads the header of %s from the source folder", async (path) => {
  const { data } = await call("get_fits_meta", { file_path: path, keywords: ["object"] });
  expect(data.cards).toEqual({ OBJECT: "M 42" });
});

it("lists a long folder a page at a time, in natural order", async () => {
  const first = await call("list_files", { folder_path: "many" });
  const second = await call("list_files", { folder_path: "many", offset: first.data.next_offset });
  expect([...first.data.entries, ...second.data.entries]).toEqual(
    Array.from({ length: 45 }, (_, index) => `f${index}`),
  );
});
