import { readFileSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, it } from "vitest";
import { parseCards } from "../formats/fits-card";
import { rawUnit, realData, record, saveFile, scratchFolder, shapeRecords } from "../formats/test-files";
import { analyzeFolder, describeFrame } from "./analyze";
import { walkFolder } from "./folder-walk";
import { describeHeader } from "./frame-info";
import { cardsToKeep } from "./kept-cards";

function frame(values = {}, axes = [2, 2]) {
  const records = Object.entries(values).map(([keyword, value]) => record(keyword, `'${value}'`));
  return rawUnit([...shapeRecords(8, axes), ...records], Buffer.alloc(12));
}

function folderOf(files, root = scratchFolder()) {
  for (const [name, bytes] of Object.entries(files)) saveFile(bytes, join(root, name));
  return root;
}

const typesOf = ({ folder, files }) =>
  Object.fromEntries(files.map(({ path, type }) => [relative(folder, path), type]));

it("types frames by their paths, without mistaking a target's name", async () => {
  const expected = {
    "Dark Shark nebula/lights/a.fit": "LIGHT",
    "Dark Shark nebula/a.fit": "LIGHT",
    "Dark_Shark_001.fit": "LIGHT",
    "Flaming Star [é]/M31_gain100_offset_30.fit": "LIGHT",
    "darks_300s/a.fit": "DARK",
    "lights/Dark/a.fit": "DARK",
    "dark_exp_60.000000_gain_60_bin_1_20C_stack_8.fits": "DARK",
    "x_DarkframeMean.fits": "DARK",
    "Flat_Luminance_001.fit": "FLAT",
    "domeflat_z_001.fits": "FLAT",
    "FLATS/Ha/a.fit": "FLAT",
    "FlatDarks/Dark_001.fit": "DARKFLAT",
    "dark-flats/a.fit": "DARKFLAT",
    "biases/a.fit": "BIAS",
    "offset_001.fit": "BIAS",
  };
  const root = folderOf(Object.fromEntries(Object.keys(expected).map((name) => [name, frame()])));
  expect(typesOf(await analyzeFolder(root))).toEqual(expected);
});

it("reads the chosen folder's name, and none above it", async () => {
  const root = folderOf({ "darks/night/a.fit": frame() });
  expect((await analyzeFolder(join(root, "darks"))).files[0]).toMatchObject({ type: "DARK", type_source: "path" });
  expect((await analyzeFolder(join(root, "darks/night"))).files[0]).toMatchObject({
    type: "LIGHT",
    type_source: "default",
  });
});

it("believes the header over the path, with one warning a folder", async () => {
  const light = frame({ IMAGETYP: "Light Frame" });
  const { files, warnings } = await analyzeFolder(folderOf({ "flats/Light_1.fit": light, "flats/Light_2.fit": light }));
  expect(files.map((file) => file.type)).toEqual(["LIGHT", "LIGHT"]);
  expect(warnings).toEqual([expect.stringMatching(/and 1 more: the header says light but the path says flat/)]);
});

it("takes darks of the flats' exposure as flat darks", async () => {
  const root = folderOf({
    "a.fit": frame({ IMAGETYP: "LIGHT", EXPTIME: 60 }),
    "b.fit": frame({ IMAGETYP: "DARK", EXPTIME: 60 }),
    "c.fit": frame({ IMAGETYP: "FLAT", EXPTIME: 1.5 }),
    "d.fit": frame({ IMAGETYP: "DARK", EXPTIME: 1.501 }),
  });
  expect(Object.values(typesOf(await analyzeFolder(root)))).toEqual(["LIGHT", "DARK", "FLAT", "DARKFLAT"]);
});

it("ignores hidden files, and says why it skips others", async () => {
  const { files, skipped } = await analyzeFolder(
    folderOf({
      "a.fit": frame(),
      "._a.fit": "fork",
      ".trash/b.fit": frame(),
      "cut.fit": frame().subarray(0, 2882),
      "notes.txt": "clear",
      "sum.fit": frame({ IMAGETYP: "Light", STACKCNT: 37 }),
    }),
  );
  expect(files).toHaveLength(1);
  expect(skipped.map(({ reason }) => reason)).toEqual(
    [/^cut.fit .*truncated/, /^notes.txt .*format/, /^sum.fit is a finished stack of 37/].map((text) =>
      expect.stringMatching(text),
    ),
  );
});

it("follows links, and survives loops and dead ends", async () => {
  const root = folderOf({ "lights/a.fit": frame() });
  symlinkSync(saveFile(frame()), join(root, "linked.fit"));
  symlinkSync(root, join(root, "lights/loop"));
  symlinkSync(join(root, "lights"), join(root, "again"));
  symlinkSync(join(root, "gone"), join(root, "dead.fit"));
  const analysis = await analyzeFolder(root);
  expect(Object.keys(typesOf(analysis))).toEqual(["lights/a.fit", "linked.fit"]);
  expect(analysis.skipped).toEqual([{ path: join(root, "dead.fit"), reason: expect.stringContaining("not there") }]);
});

it("refuses a folder of too many files", async () => {
  const root = folderOf({ "a/1.fit": "", "a/2.fit": "", "b/3.fit": "", "b/4.fit": "" });
  await expect(walkFolder(root, 3)).rejects.toThrow("holds more than 3 files");
});

it("refuses a folder that it cannot open", async () => {
  expect((await analyzeFolder(scratchFolder())).files).toEqual([]);
  await expect(analyzeFolder(join(scratchFolder(), "none"))).rejects.toThrow("does not exist");
  await expect(analyzeFolder(saveFile(frame()))).rejects.toThrow("is not a folder");
});

it.each([
  [{}, [2, 2], "RGGB"],
  [{ ROWORDER: "BOTTOM-UP" }, [2, 2], "GBRG"],
  [{ ROWORDER: "BOTTOM-UP" }, [2, 3], "RGGB"],
  [{ XBAYROFF: 1 }, [2, 2], "GRBG"],
  [{ XBAYROFF: 1, YBAYROFF: 1 }, [2, 2], "BGGR"],
  [{ BAYERPAT: "INVALID" }, [2, 2], null],
  [{}, [2, 2, 3], null],
])("finds the first stored cell of RGGB with %j and axes %j", async (values, axes, bayer) => {
  expect((await describeFrame(saveFile(frame({ BAYERPAT: "RGGB", ...values }, axes)))).bayer).toBe(bayer);
});

it("reads aliases, numbers in strings and other spellings", async () => {
  const values = { PICTTYPE: 3, EXP: "0.10000000149", BINNING: "2*2", FILTER: "H-alpha", OBJECT: "Unknown" };
  const path = saveFile(
    frame({ ...values, "CCD-TEMP": "n/a", "SET-TEMP": -5, "DATE-OBS": "04/07/18", UT: "14:03:03" }),
  );
  expect(await describeFrame(path)).toMatchObject({
    type: "DARK",
    exposure: 0.1,
    binning: 2,
    filter: "Ha",
    object: null,
    temperature: -5,
    date: "2018-07-04T14:03:03.000Z",
  });
});

it("keeps the object, equipment and history cards, and no Bayer, WCS or structural ones", () => {
  const keywords = ["NAXIS1", "OBJECT", "BAYERPAT", "INSTRUME", "CRVAL1", "IMAGETYP", "HISTORY"];
  const kept = cardsToKeep(keywords.map((keyword) => ({ keyword, value: "x" })));
  expect(kept.map((card) => card.keyword)).toEqual(["OBJECT", "INSTRUME", "HISTORY"]);
});

it.for([
  ["apt", { type: "LIGHT", exposure: 240, temperature: -15, gain: 120 }],
  ["astropixelprocessor-2", { type: "FLAT", bayer: "RGGB", filter: "HaOIII" }],
  ["dwarf2", { exposure: 15, binning: 2, bayer: "GBRG", object: null }],
  ["maximdl-itelescope", { exposure: 300, filter: "SII", focal_length_mm: 1425 }],
  ["nina-1.10", { offset: 30, date: "2021-03-02T20:19:00.455Z" }],
])("understands a real header from %s", ([program, expected], context) => {
  const cards = parseCards(readFileSync(realData(context, "headers", `${program}.txt`), "latin1").split(/\r?\n/));
  const header = { width: 2, height: 2, planes: 1, cards, rowOrder: "TOP-DOWN", fullScale: null };
  expect(describeHeader("a.fit", header, ["a.fit"]).info).toMatchObject(expected);
});
