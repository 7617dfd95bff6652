import { describe, expect, it } from "vitest";
import { realData } from "../formats/test-files";
import { analyzeFolder } from "./analyze";
import { matchCalibration } from "./calibration-match";
import { groupLights } from "./light-groups";

const USUAL = {
  width: 100,
  height: 80,
  planes: 1,
  exposure: 60,
  temperature: -10,
  filter: null,
  gain: 100,
  offset: 30,
};
let serial = 0;

function frames(type, count, changes = {}) {
  const unknown = { binning: null, camera: null, object: null, date: null };
  return Array.from({ length: count }, () => ({ ...USUAL, ...unknown, type, path: `/f${serial++}.fit`, ...changes }));
}

function plansFor(...sets) {
  const all = (type) => sets.flat().filter((frame) => frame.type === type);
  const available = { darks: all("DARK"), flats: all("FLAT"), bias: all("BIAS"), darkflats: all("DARKFLAT") };
  return matchCalibration(all("LIGHT"), available);
}

describe("matching calibration", () => {
  const lights = frames("LIGHT", 4);
  const bias = frames("BIAS", 3, { exposure: 0 });

  it("needs no calibration frames", () => {
    expect(plansFor(lights)).toEqual([{ lights, dark: null, bias: null, flat: null, flatOffset: null, warnings: [] }]);
  });

  it("picks the dark that fits, and then no bias", () => {
    const darks = frames("DARK", 3, { exposure: 60.2, temperature: -9, gain: null });
    const others = [frames("DARK", 9, { exposure: 120 }), frames("DARK", 9, { temperature: 0 })];
    expect(plansFor(lights, ...others, darks, bias)).toMatchObject([
      { dark: { frames: darks }, bias: null, warnings: [] },
    ]);
  });

  it.each([
    [{ exposure: 10 }, "exposure 10 s, not 60 s"],
    [{ gain: 0 }, "gain 0, not 100"],
    [{ width: 50 }, "size 50×80, not 100×80"],
    [{ temperature: 0 }, "more than 5 °C"],
  ])("falls back on the bias when darks have %j, and says why", (changes, cause) => {
    expect(plansFor(lights, frames("DARK", 3, changes), bias)).toMatchObject([
      { dark: null, bias: { frames: bias }, warnings: [expect.stringContaining(cause)] },
    ]);
  });

  it("uses slightly warm darks, with a warning", () => {
    const darks = frames("DARK", 3, { temperature: -6 });
    expect(plansFor(lights, darks)).toMatchObject([
      { dark: { frames: darks }, warnings: [expect.stringContaining("-6 °C")] },
    ]);
  });

  it("splits lights only where their masters differ", () => {
    const long = frames("LIGHT", 2, { exposure: 300 });
    expect(plansFor(lights, long, bias)).toHaveLength(1);
    expect(plansFor(lights, long, frames("DARK", 3)).map((plan) => plan.lights)).toEqual([lights, long]);
  });

  it("never takes another filter's flats", () => {
    expect(plansFor(frames("LIGHT", 2, { filter: "Ha" }), frames("FLAT", 3, { filter: "R" }))).toMatchObject([
      { flat: null, warnings: [expect.stringContaining("filter R, not Ha")] },
    ]);
  });

  it("gives each night its nearest flats", () => {
    const nights = ["01", "09"].map((day) => frames("LIGHT", 2, { date: `2025-03-${day}T23:00:00Z` }));
    const flats = ["02", "10"].map((day) => frames("FLAT", 2, { date: `2025-03-${day}T07:00:00Z` }));
    expect(plansFor(...nights, ...flats).map((plan) => plan.flat.frames)).toEqual(flats);
  });

  it("offsets flats by flat darks, else darks of their exposure, else bias, else warns", () => {
    const flats = frames("FLAT", 3, { exposure: 2 });
    const offsets = [frames("DARKFLAT", 2, { exposure: 2 }), frames("DARK", 2, { exposure: 2 }), bias];
    for (const [index, best] of offsets.entries()) {
      expect(plansFor(lights, flats, ...offsets.slice(index))[0].flatOffset.frames).toEqual(best);
    }
    expect(plansFor(lights, flats, frames("DARK", 2))).toMatchObject([
      { flatOffset: null, warnings: [expect.stringContaining("no bias or flat dark")] },
    ]);
  });

  it("uses every frame of a real night whose flats differ in exposure", async (context) => {
    const plans = plansFor((await analyzeFolder(realData(context, "xo1-mono"))).files);
    const four = { frames: { length: 4 } };
    expect(plans).toMatchObject([{ lights: { length: 7 }, dark: four, flat: four, flatOffset: four, warnings: [] }]);
  });
});

describe("grouping lights", () => {
  const summary = (...sets) => groupLights(sets.flat()).groups.map(({ name, lights }) => [name, lights.length]);

  it("makes one stack a filter, whatever the target's spelling", () => {
    const ha = [{ object: "M 31" }, { object: "m31" }, {}].flatMap((changes) =>
      frames("LIGHT", 1, { ...changes, filter: "Ha" }),
    );
    expect(summary(ha, frames("LIGHT", 2, { filter: "OIII" }), frames("DARK", 5))).toEqual([
      ["Ha", 3],
      ["OIII", 2],
    ]);
  });

  it("keeps targets apart, under safe and distinct names", () => {
    const targets = ["../Pélican", "星雲", "銀河"].map((object) => frames("LIGHT", 2, { object }));
    expect(summary(...targets)).toEqual([
      ["Pelican", 2],
      ["lights", 2],
      ["lights_2", 2],
    ]);
  });

  it("names a few frames of another size, and stacks many on their own", () => {
    const [main, binned] = [frames("LIGHT", 8), { width: 50, height: 40, binning: 2 }];
    const { groups, skipped } = groupLights([...frames("LIGHT", 1, binned), ...main]);
    expect(groups.map((group) => group.lights)).toEqual([main]);
    expect(skipped[0].reason).toMatch(/is 50×40 \(bin 2\) and the other lights are 100×80/);
    expect(summary(main, frames("LIGHT", 6, binned))).toHaveLength(2);
  });
});
