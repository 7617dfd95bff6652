import { describe, expect, it } from "vitest";
import { readImage } from "../../formats/reader";
import { Random } from "../../frames/simulator/random";
import { starFlux } from "../../imaging/image-stars";
import { median, sum } from "../../imaging/statistics";
import { combine } from "../combine";
import { imageOf, NOISE, SKY, saved, starField, valueAt } from "../test-images";
import { runModule } from "../test-steps";

const SIZE = { width: 320, height: 240 };
const { stars } = starField(SIZE, [1]);
/** All three lie between stars. */
const [LEFT, RIGHT, KNOT] = [
  { x: 80, y: 120 },
  { x: 240, y: 120 },
  { x: 160, y: 40 },
];
const EMPTY = { x: 160, y: 200 };

const cloud = (centre, height, radius) => (x, y) =>
  height * Math.exp(-((x - centre.x) ** 2 + (y - centre.y) ** 2) / radius ** 2);

/** The one star field at this brightness and focus, with noise of its own. */
function stackOf(name, starlight, clouds = [], fwhmPx = 3.5) {
  const random = new Random(1, name);
  const [lit, dark] = [starlight, 0].map((level) => starField(SIZE, [level], undefined, fwhmPx).image);
  const glow = (x, y) => clouds.reduce((total, each) => total + each(x, y), 0);
  return imageOf(SIZE, 1, (x, y) => {
    const at = { x, y };
    return SKY + valueAt(lit, at) - valueAt(dark, at) + glow(x, y) + NOISE * random.normal();
  });
}

async function combined(stacks, given) {
  const inputs = Object.fromEntries(Object.entries(stacks).map(([name, image]) => [name, saved(image)]));
  const step = await runModule(combine, inputs, given);
  const decided = Object.fromEntries(step.decisions.map(({ parameter, value }) => [parameter, value]));
  return { ...step, decided, image: (await readImage(step.path)).image };
}

function levelAt(image, { x, y }, plane) {
  return median(Array.from({ length: 81 }, (_, i) => valueAt(image, { x: x - 4 + (i % 9), y: y - 4 + i / 9 }, plane)));
}
const colourAt = (image, at) => [0, 1, 2].map((plane) => levelAt(image, at, plane) - levelAt(image, EMPTY, plane));
const fluxes = (image, plane) => stars.map((star) => starFlux(image, plane, star, 8));
const starRatio = (image, plane, other, otherPlane) =>
  median(fluxes(image, plane).map((flux, index) => flux / fluxes(other, otherPlane)[index]));

describe("a narrowband palette", () => {
  // Hydrogen is in both clouds, oxygen in the right one and sulphur in the left.
  const lines = {
    ha: stackOf("ha", 1, [cloud(LEFT, 4e-3, 35), cloud(RIGHT, 4e-3, 35)]),
    oiii: stackOf("oiii", 1.2, [cloud(RIGHT, 1.5e-3, 35)], 4.2),
    sii: stackOf("sii", 0.9, [cloud(LEFT, 1.5e-3, 35)]),
  };

  it("keeps white stars white and as bright as in Ha, and the nebula as the palette has it", async () => {
    const [plain, natural] = [await combined(lines, {}), await combined(lines, { natural_stars: true })];
    for (const plane of [0, 2]) expect(starRatio(plain.image, plane, plain.image, 1)).toBeGreaterThan(2);
    for (const plane of [0, 1, 2]) {
      expect(Math.abs(starRatio(natural.image, plane, lines.ha, 0) - 1)).toBeLessThan(0.1);
      for (const at of [LEFT, RIGHT])
        expect(Math.abs(colourAt(natural.image, at)[plane] - colourAt(plain.image, at)[plane])).toBeLessThan(5e-4);
    }
  });

  it("takes a halo out of the oxygen stack's nebula, where its gain would make it blue", async () => {
    const bright = stars.filter((_, index) => index % 5 === 0);
    const cores = bright.map((star) => cloud(star, 0.6, 2.2));
    const halos = bright.map((star) => cloud(star, 1e-3, 13));
    const stacks = {
      ha: stackOf("ha", 1, [cloud(KNOT, 6e-3, 30), ...cores]),
      oiii: stackOf("oiii", 1, [cloud(KNOT, 1e-3, 30), ...cores, ...halos]),
    };
    const blueness = async (given) => {
      const { image } = await combined(stacks, given);
      const beside = bright.slice(3).map(({ x, y }) => ({ x: x + 11, y }));
      return median(beside.map((at) => colourAt(image, at)).map(([red, , blue]) => blue - red));
    };
    expect(await blueness({ natural_stars: true })).toBeLessThan(0.3 * (await blueness({})));
  });

  it("takes its stars from red, green and blue stacks where they are connected", async () => {
    const star = stars[11];
    const colours = { red: stackOf("r", 5, [cloud(star, 0.2, 2.2)]), green: stackOf("g", 6), blue: stackOf("b", 4) };
    const { image, decided } = await combined({ ...lines, ...colours }, { palette: "SHO", natural_stars: true });
    expect(decided.star_colours).toBe("rgb");
    expect(starRatio(image, 1, lines.ha, 0)).toBeCloseTo(1, 1);
    const redness = starFlux(colours.red, 0, star, 8) / 5 / (starFlux(colours.green, 0, star, 8) / 6);
    expect(starFlux(image, 0, star, 8) / starFlux(image, 1, star, 8) / redness).toBeCloseTo(1, 1);
  });

  it("multiplies a line's nebula by its strength, and not its stars", async () => {
    const usual = await combined(lines, { natural_stars: true });
    const { image } = await combined(lines, { natural_stars: true, oiii_strength: 2, sii_strength: 0.5 });
    expect(colourAt(image, RIGHT)[2] / colourAt(usual.image, RIGHT)[2] / 2).toBeCloseTo(1, 1);
    expect(colourAt(image, LEFT)[0] / colourAt(usual.image, LEFT)[0]).toBeCloseTo(0.5, 1);
    expect(starRatio(image, 2, usual.image, 2)).toBeLessThan(1.1);
  });

  it("is, when dynamic, red where there is no oxygen and turns to the Hubble palette where there is", async () => {
    const [{ image }, hubble] = [await combined(lines, { palette: "dynamic" }), await combined(lines, {})];
    const [red, green] = colourAt(image, LEFT);
    expect(green / red).toBeLessThan(0.2);
    expect(red / 4e-3).toBeCloseTo(1, 0);
    expect(colourAt(image, RIGHT)[0] / red).toBeLessThan(0.35);
    expect(colourAt(image, RIGHT)[2]).toBeCloseTo(colourAt(hubble.image, RIGHT)[2], 6);
  });

  it("takes its brightness from Ha and keeps its hues", async () => {
    const { image } = await combined(lines, { ha_luminance: 1 });
    const [red, green, blue] = colourAt(image, LEFT);
    expect((red + green + blue) / 3 / colourAt(lines.ha, LEFT)[0]).toBeCloseTo(1, 1);
    expect(blue / green).toBeLessThan(0.1);
  });
});

describe("a blend", () => {
  // The left cloud and the knot are gas. The right cloud is starlight, of which Ha passes a tenth.
  const gas = [cloud(LEFT, 1e-3, 30), cloud(KNOT, 6e-3, 2.3)];
  const stacks = {
    red: stackOf("r", 4, [...gas, cloud(RIGHT, 1e-2, 30)], 4),
    green: stackOf("g", 4, [cloud(RIGHT, 1e-2, 30)], 4),
    blue: stackOf("b", 4, [cloud(RIGHT, 1e-2, 30)], 4),
    ha: stackOf("ha", 0.4, [...gas, cloud(RIGHT, 1e-3, 30)], 3),
  };

  it.each([
    ["HaRGB", {}],
    ["HaLRGB", { luminance: stackOf("l", 12, [...gas, cloud(RIGHT, 3e-2, 30)], 4) }],
  ])("%s adds the gas and its knots, and leaves starlight as it is", async (palette, more) => {
    const plain = await combined({ ...stacks, ...more }, {});
    const { image, decided } = await combined({ ...stacks, ...more }, { blend_lines: true });
    expect([plain.decided.palette, decided.palette]).toEqual([palette.slice(2), palette]);
    expect(Math.abs(decided.ha_continuum - 0.1)).toBeLessThan(0.006);
    const added = imageOf(SIZE, 3, (x, y, c) => valueAt(image, { x, y }, c) - valueAt(plain.image, { x, y }, c));
    const gain = 0.9 * decided.ha_gain;
    expect(gain).toBeGreaterThan(0.4);
    expect(colourAt(added, LEFT)[0] / (gain * 1e-3)).toBeCloseTo(1, 0.7);
    expect(valueAt(added, KNOT) / (gain * 6e-3)).toBeCloseTo(1, 0.4);
    expect(Math.abs(colourAt(added, RIGHT)[0])).toBeLessThan(1e-4);
    expect(Math.abs(colourAt(added, LEFT)[1])).toBeLessThan(1e-5);
    expect(Math.abs(starRatio(image, 0, plain.image, 0) - 1)).toBeLessThan(0.015);
    // The Ha stack is sharper, so a plain difference would leave a peak of 8% of each star's, in a dark ring.
    const clear = stars.filter(({ x }) => x > 130);
    expect(Math.max(...clear.map((star) => Math.abs(valueAt(added, star) / valueAt(stacks.red, star))))).toBeLessThan(
      0.04,
    );
  });

  it("takes its brightness from Ha, in which the gas is as bright as the cloud of stars", async () => {
    const { image } = await combined(stacks, { palette: "HaRGB", ha_luminance: 1 });
    const [left, right] = [LEFT, RIGHT].map((at) => sum(colourAt(image, at)));
    expect(Math.abs(left / right - 1)).toBeLessThan(0.15);
  });

  it("makes the colour picture without an Ha stack that has no stars, unless a blend was asked for", async () => {
    const blank = { ...stacks, ha: stackOf("ha", 0) };
    const { decided, warnings } = await combined(blank, { blend_lines: true });
    expect([decided.palette, warnings]).toEqual([
      "RGB",
      [expect.stringContaining("stars of the ha stack do not match")],
    ]);
    await expect(combined(blank, { palette: "HaRGB" })).rejects.toThrow("stars of the ha stack do not match");
  });

  it("says what a palette lacks, and which settings change nothing", async () => {
    const { ha, ...colours } = stacks;
    await expect(combined(colours, { palette: "HaRGB" })).rejects.toThrow(/needs red, green, blue, ha\./);
    const { warnings } = await combined(colours, { oiii_strength: 2, ha_luminance: 1 });
    expect(warnings).toEqual([expect.stringMatching(/^oiii_strength/), expect.stringMatching(/^ha_luminance/)]);
  });
});

it("keeps the key of a step that uses none of these settings", () => {
  expect(combine.identity(combine.parameters.parse({ palette: "SHO" }))).toEqual({ palette: "SHO" });
  expect(combine.identity(combine.parameters.parse({ ha_strength: 2 }))).toEqual({ palette: "auto", ha_strength: 2 });
});
