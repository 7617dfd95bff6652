import { cpSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { expect, it } from "vitest";
import { parseCards } from "../formats/fits-card";
import { writeFits } from "../formats/fits-writer";
import { realData, scratchFolder } from "../formats/test-files";
import { analyzeFolder } from "./analyze";
import { findCopies, originalsFirst } from "./duplicates";
import { describeHeader } from "./frame-info";
import { dropLeftovers, whyUnwanted } from "./leftovers";
import { simulateNight } from "./simulator/night";
import { resave } from "./simulator/resave";

async function night(options = {}) {
  const folder = scratchFolder();
  const truth = await simulateNight(folder, { width: 160, height: 120, stars: 40, lights: 3, ...options });
  return { ...truth, folder, lights: truth.lights.map(({ path }) => path) };
}

function described(path, values = {}, shape = {}) {
  const cards = Object.entries(values).map(([keyword, value]) => ({ keyword, value }));
  const header = { width: 2, height: 2, planes: 1, cards, rowOrder: "TOP-DOWN", fullScale: 65535, ...shape };
  return describeHeader(path, header, path.split("/"));
}

function sifted(frames) {
  const skipped = {};
  const kept = dropLeftovers(frames, (path, why) => Object.assign(skipped, { [path]: why }));
  return { kept: kept.map(({ info }) => info), skipped };
}

const verdicts = ({ files }) => files.map(({ type, type_source }) => `${type} by ${type_source}`);

it("lets the path and the pixels outvote a header that calls flats lights", async () => {
  const { folder, flats } = await night({ flats: 2 });
  for (const path of flats) await resave(path, path, { IMAGETYP: "LIGHT" });
  const analysis = await analyzeFolder(folder);
  expect(verdicts(analysis).slice(0, 3)).toEqual(["FLAT by path", "FLAT by path", "LIGHT by header"]);
  expect(analysis.warnings).toEqual([expect.stringMatching(/header says light but the path says flat.*Taken as flat/)]);
});

it("keeps the header's word against the pixels alone, and shows the doubt", async () => {
  const { folder, flats } = await night({ flats: 1 });
  await resave(flats[0], join(folder, "lights/x.fits"), { IMAGETYP: "LIGHT" });
  const { files, warnings } = await analyzeFolder(join(folder, "lights"));
  expect(files.at(-1).type).toBe("LIGHT");
  expect(warnings).toEqual([expect.stringMatching(/^x.fits: the header says light but the pixels are bright/)]);
});

it("takes darks of no exposure as bias, in a folder of either name", async () => {
  const { folder, bias } = await night({ bias: 1, darks: 1 });
  await resave(bias[0], bias[0], { IMAGETYP: "DARK" });
  await resave(bias[0], join(folder, "darks/a.fits"), { "DATE-OBS": "2025-01-01T00:00:00" });
  const analysis = await analyzeFolder(folder);
  expect(verdicts(analysis).slice(0, 3)).toEqual(["BIAS by path", "BIAS by header", "DARK by header"]);
  expect(analysis.warnings).toHaveLength(2);
});

it("sorts frames that nothing names by their pixels, and leaves a clouded light a light", async () => {
  const { lights, darks, flats } = await night({
    darks: 2,
    flats: 2,
    hotPixels: 300,
    overrides: { 2: { starless: true } },
  });
  const folder = scratchFolder();
  for (const [index, path] of [...lights, ...darks, ...flats].entries()) {
    await resave(path, join(folder, `IMG_${index}.fits`), { IMAGETYP: null });
  }
  const types = (await analyzeFolder(folder)).files.map(({ type }) => type);
  expect(types).toEqual(["LIGHT", "LIGHT", "LIGHT", "DARK", "DARK", "FLAT", "FLAT"]);
});

it.each([
  ["RGGB", "TOP-DOWN", null, "RGGB", /name no Bayer pattern.*confirm.*bayer_pattern\) to BGGR/],
  ["RGGB", "BOTTOM-UP", null, "GBRG", /name no Bayer pattern/],
  ["GBRG", "TOP-DOWN", "RGGB", "GBRG", /other diagonal than their headers' RGGB/],
])("finds %s stored %s whose header says %s", async (bayer, rowOrder, BAYERPAT, expected, warning) => {
  const { folder } = await night({ bayer, rowOrder, darks: 1, cards: { BAYERPAT } });
  const { files, warnings } = await analyzeFolder(folder);
  expect(files.map((file) => file.bayer)).toEqual(Array(4).fill(expected));
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});

it("notices a mosaic whose red equals its blue", async () => {
  const path = join(scratchFolder(), "a.fits");
  const data = Float32Array.from({ length: 64 * 64 }, (_, at) => ((at + (at >> 6)) % 2 ? 0.03 : 0.02));
  writeFits(path, { width: 64, height: 64, planes: 1, data }, [], { sample: "u16" });
  expect((await analyzeFolder(join(path, ".."))).files[0].bayer).toBe("RGGB");
});

it.each([null, "GRBG"])("doubts nothing in a sound night with a steep gradient and the pattern %s", async (bayer) => {
  const { folder } = await night({ bayer, gradient: 3, nebulaAdu: 3000, vignetting: 0.4, darks: 1, flats: 1, bias: 1 });
  const { files, warnings } = await analyzeFolder(folder);
  expect([new Set(files.map((file) => file.bayer)), warnings]).toEqual([new Set([bayer]), []]);
});

it("skips copies, also as floats, and keeps other frames of the same second", async () => {
  const { folder, lights } = await night({ cards: { "DATE-OBS": "2025-01-01T00:00:00" } });
  cpSync(lights[0], join(folder, "lights/a copy.fits"));
  await resave(lights[1], join(folder, "process/x.fit"), {}, {});
  const { files, skipped } = await analyzeFolder(folder);
  expect(files.map(({ path }) => path)).toEqual(lights);
  expect(skipped.map(({ reason }) => reason)).toEqual(
    lights.slice(0, 2).map((path) => expect.stringContaining(`is a copy of ${relative(folder, path)}`)),
  );
});

it("knows a frame in another format by its name and start", async () => {
  const frames = ["a.fit", "a.xisf", "b.xisf"].map((name) => described(name, { "DATE-OBS": "2025-01-01T01:00:00" }));
  expect([...(await findCopies(originalsFirst(frames)))]).toEqual([["a.xisf", "a.fit"]]);
});

it.each([
  ["n/Light_0001_thn.jpg", /thumbnail/],
  ["n/Stacked_37.jpg", /preview/],
  ["n/failed_0007.fits", /failed/],
  ["n/BAD_0007.fits", /rejected/],
  ["n/Rejected/a.fits", /rejected/],
  ["n/02-images-adjust-focus/a.fits", /focus/],
  ["rejected/a.fits", /^null$/],
  ["n/Bad Ischl/Focus Observatory/a.fits", /^null$/],
])("judges %s by its name", (path, reason) => {
  expect(String(whyUnwanted(path.split("/")))).toMatch(reason);
});

it("skips stacks, intermediate files and previews beside raw frames, and keeps masters", () => {
  const wanted = ["L_001.fit", "L_002.tif", "M31_r.fit", "r_007.fit", "MasterDark.tif", "pp_flat_stacked.fit"];
  const others = ["pp_light_1.fit", "r_pp_light_1.fit", "L_001_c.xisf", "L_001_c_d_r.xisf", "L_001_r.fit", "L_001.png"];
  const stacks = ["stacked-16_M31.fits", "x_StackSum.fits", "result.fit", "masterLight_BIN-1.xisf"];
  const { kept, skipped } = sifted([
    ...[...wanted, ...others, ...stacks].map((name) => described(name)),
    described("small.png", {}, { width: 1 }),
    described("setup.fit", { IMAGETYP: "FOCUS" }),
  ]);
  expect(kept.map(({ path, master }) => [path, Boolean(master)])).toEqual(
    wanted.map((name, index) => [name, index > 3]),
  );
  expect(Object.keys(skipped).filter((name) => /finished/.test(skipped[name]))).toEqual(stacks);
});

it("takes the earliest stage, as calibrated, where no raw light is left", () => {
  const { kept } = sifted(["pp_light_1.fit", "r_pp_light_1.fit", "result.fit"].map((name) => described(name)));
  expect(kept).toMatchObject([{ path: "pp_light_1.fit", calibrated: "BDF" }]);
});

it.each([
  ["dark_exp_60.000000_gain_60_bin_1_20C_stack_8.fits", ["DARK", 60, 60, 1, 20, null, true]],
  ["Light_M31_60.0s_Bin1_H_gain100_20240811-010756_-10.2C_0001.fit", ["LIGHT", 60, 100, 1, -10.2, "Ha", false]],
  ["masterFlat_BIN-2_FILTER-OIII_mono.xisf", ["FLAT", null, null, 2, null, "OIII", true]],
  ["M31 300s/Red/flats/a.fit", ["FLAT", null, null, null, null, "R", false]],
  ["darks/ISO800 500ms -5C/a.fit", ["DARK", 0.5, 800, null, -5, null, false]],
  ["Blue Horsehead/3C 273/R Leonis/NGC 6027C_b.fit", ["LIGHT", null, null, null, null, null, false]],
  ["2024_DarkframeMean.fits", ["DARK", null, null, null, null, null, true]],
])("reads the settings in %s", (path, expected) => {
  const { type, exposure, gain, binning, temperature, filter, master } = described(path).info;
  expect([type, exposure, gain, binning, temperature, filter, Boolean(master)]).toEqual(expected);
});

it.for([
  ["apt", ["LIGHT", "header", 240, -15, null, null], {}],
  ["astropixelprocessor-1", ["LIGHT", "header", 900, null, null, null], { master: true }],
  ["astropixelprocessor-2", ["FLAT", "header", 1.28, null, "HaOIII", "RGGB"], { master: true }],
  ["dwarf2", ["LIGHT", "default", 15, null, null, "GBRG"], {}],
  ["maximdl-itelescope", ["LIGHT", "header", 300, -34.9938, "SII", null], { calibrated: "BDF" }],
  ["nina-1.10", ["LIGHT", "header", 30, -10, null, "RGGB"], {}],
  ["pixinsight", ["LIGHT", "header", 120, null, "LP", "RGGB"], { master: true }],
  ["seestar-s50", ["LIGHT", "header", 10, 21.875, "IRCUT", null], { master: true }],
  ["sgp", ["LIGHT", "header", 30, -17.5, "HaOIII", null], {}],
  ["sharpcap-via-astroimagej", ["LIGHT", "default", 2, 12.7, null, null], {}],
])("gives the type, exposure, temperature, filter and pattern of %s", ([program, expected, marks], context) => {
  const cards = parseCards(readFileSync(realData(context, "headers", `${program}.txt`), "latin1").split(/\r?\n/));
  const planes = cards.find(({ keyword }) => keyword === "NAXIS3")?.value ?? 1;
  const { info } = described("a.fit", {}, { cards, planes });
  expect([info.type, info.type_source, info.exposure, info.temperature, info.filter, info.bayer]).toEqual(expected);
  expect({ master: info.master, calibrated: info.calibrated }).toEqual(marks);
});

it.for([
  ["m27-colour", 6, "RGGB"],
  ["m94-seestar", 6, "GRBG"],
  ["tres1-mono", 24, null],
  ["xo1-mono", 19, null],
])("doubts nothing in the real night %s", async ([name, count, bayer], context) => {
  const { files, warnings } = await analyzeFolder(realData(context, name));
  expect([files.map((file) => file.bayer), warnings]).toEqual([Array(count).fill(bayer), []]);
});

it.for(["m27-colour/lights", "m94-seestar"])("finds the greens of %s without its header", async (name, context) => {
  const [{ path, bayer }] = (await analyzeFolder(realData(context, name))).files;
  const folder = scratchFolder();
  await resave(path, join(folder, basename(path)), { BAYERPAT: null });
  expect((await analyzeFolder(folder)).files[0].bayer?.startsWith("G")).toBe(bayer.startsWith("G"));
});
