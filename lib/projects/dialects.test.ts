import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { readImage } from "../formats/reader";
import { saveFile } from "../formats/test-files";
import { listFrames } from "../frames/frame-listing";
import { simulateNight } from "../frames/simulator/night";
import { resave } from "../frames/simulator/resave";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { createProject } from "./create";
import { projectDir } from "./store";
import { runProject, stackProject } from "./test-projects";

const source = mkdtempSync(join(tmpdir(), "noxara-test-"));
const SECONDS = { Light: 60, Dark: 60, Flat: 2, DarkFlat: 2 };
const UNTYPED = { IMAGETYP: null };
let night: Record<string, string[]>;
let expected: Float32Array;

/** Each gives a frame's path and the changes to its header. */
const DIALECTS = {
  "N.I.N.A.": (kind, n) => {
    const type = kind === "DarkFlat" ? "DARK" : kind.toUpperCase();
    return [`2025-01-15/${type}/2025-01-15_21-00-0${n}__-10.00_${SECONDS[kind]}.00s_000${n}.fits`, { IMAGETYP: type }];
  },
  ASIAIR: (kind, n) => {
    const type = kind.replace("DarkFlat", "Dark");
    return [`Autorun/${type}/${type}_${SECONDS[kind]}.0s_Bin1_gain100_-10.0C_000${n}.fit`, { IMAGETYP: type }];
  },
  SharpCap: (kind, n) => [`M 31 [é]/${kind}s/frame_0000${n}.FITS`, { ...UNTYPED, BAYERPAT: null, COLORTYP: "RGB" }],
  "SGP and APT": (kind, n) => [
    `${n}${Object.keys(SECONDS).indexOf(kind)}.fit`,
    { IMAGETYP: `${kind} Frame`, BAYERPAT: null, EXPTIME: null, EXPOSURE: SECONDS[kind] },
  ],
  Ekos: (kind, n) => [`M_31/${kind}/M_31_00${n}.fits`, { ...UNTYPED, FRAME: kind }],
  "MaxIm DL": (kind, n) => [
    `CCD Image ${Object.keys(SECONDS).indexOf(kind)}${n}.fts`,
    { IMAGETYP: { Light: "Light Frame", Flat: "Flat Field" }[kind] ?? "Dark Frame", EXPTIME: `${SECONDS[kind]}.00` },
  ],
  Seestar: (kind, n) => [`M 31_sub/${kind}_M 31_20250115-21000${n}.fit`, { IMAGETYP: kind }, "M 31/Stacked_3_M 31.fit"],
  Dwarf: (kind, n) => [
    `DWARF_${kind === "Light" ? "RAW" : kind.toUpperCase()}/tele_exp_${SECONDS[kind]}_gain_100_bin_1/000${n}_-10C.fits`,
    { ...UNTYPED, EXPTIME: null, GAIN: null, XBINNING: null, "CCD-TEMP": null },
    "DWARF_RAW/failed_0009.fits",
  ],
  Vespera: (kind, n) => [
    `${kind === "Light" ? "01-images-initial" : kind}/img-000${n}r.fits`,
    UNTYPED,
    "02-images-adjust-focus/img-0001r.fits",
  ],
  Unistellar: (kind, n) => [`2025T0${n}_${kind === "Light" ? "StackInput" : kind}.fits`, UNTYPED, "2025_StackSum.fits"],
  Siril: (kind, n) => [`${kind.toLowerCase()}s/${n}.fit`, UNTYPED, "process/r_pp_light_00001.fit"],
  "no names at all": (kind, n) => [`IMG_${Object.keys(SECONDS).indexOf(kind)}${n}.fits`, UNTYPED],
};

async function stackOf(folderPath) {
  scratchStorage();
  const project = await createProject({ folderPath });
  expect(project.file_summary).toMatchObject({ lights: 3, darks: 2, flats: 2, darkflats: 2 });
  const dir = projectDir(project.id);
  const { steps, status } = await stackProject(dir);
  expect(status).toBe("completed");
  return { dir, data: (await readImage(join(dir, steps.at(-1).outputs[0].path))).image.data };
}

beforeAll(async () => {
  const counts = { lights: 3, darks: 2, flats: 2, darkflats: 2 };
  const sensor = { width: 160, height: 120, bayer: "RGGB", hotPixels: 10, vignetting: 0.3 };
  const truth = await simulateNight(source, { stars: 30, faintestStarAdu: 9000, ...counts, ...sensor });
  night = {
    Light: truth.lights.map(({ path }) => path),
    Dark: truth.darks,
    Flat: truth.flats,
    DarkFlat: truth.darkflats,
  };
});
afterAll(() => rmSync(source, { recursive: true }));

it.each(Object.keys(DIALECTS))("gives the same stack from a night saved as by %s", async (program) => {
  expected ??= (await stackOf(source)).data;
  const folder = scratchFolder();
  for (const [kind, paths] of Object.entries(night)) {
    for (const [index, path] of paths.entries()) {
      const [name, changes] = DIALECTS[program](kind, index);
      await resave(path, join(folder, name), changes);
    }
  }
  const [, , leftover] = DIALECTS[program]("Light", 0);
  if (leftover) await resave(night.Light[0], join(folder, leftover), { "DATE-OBS": "2025-01-16T00:00:00" });
  for (const name of ["._a.fit", "a_thn.jpg"]) saveFile("clutter", join(folder, name));
  const { dir, data } = await stackOf(folder);
  expect(Buffer.from(data.buffer).equals(Buffer.from(expected.buffer))).toBe(true);
  const { files } = await listFrames(join(dir, "raw/darks"));
  expect(files[0]).toMatchObject({ exposure: 60, gain: 100, temperature: -10, bayer: "RGGB" });
});

it.each([
  [["L"], "solve"],
  [["Ha", "OIII"], "combine"],
])("only finishes ready stacks of %j", async (filters, first) => {
  scratchStorage();
  const folderPath = scratchFolder();
  for (const FILTER of filters) {
    const { lights } = await simulateNight(scratchFolder(), {
      width: 160,
      height: 120,
      lights: 1,
      stars: 40,
      filter: FILTER,
    });
    await resave(lights[0].path, join(folderPath, `${FILTER}.fit`), { STACKCNT: 30 }, {});
  }
  const { status, steps, error } = await runProject(projectDir((await createProject({ folderPath })).id));
  expect([status, error, steps[0].module]).toEqual(["completed", undefined, first]);
  expect(steps.at(-1).outputs[0].path).toBe("processed/final.jpg");
});
