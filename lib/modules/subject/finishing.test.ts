import { describe, expect, it } from "vitest";
import { readImage } from "../../formats/reader";
import { planesOf } from "../../imaging/planes";
import { quantile, sum } from "../../imaging/statistics";
import { quickAsinh } from "../../imaging/subject/stretch";
import { addStars } from "../add-stars";
import { background } from "../background";
import { deconvolve } from "../deconvolve";
import { denoise } from "../denoise";
import { STRETCHED } from "../filters/cards";
import { hdr } from "../hdr";
import { look } from "../look";
import { removeGreen } from "../remove-green";
import { saturation } from "../saturation";
import { stretch } from "../stretch";
import { finish, imageOf, NOISE, saved, valueAt } from "../test-images";
import { runModule } from "../test-steps";
import { billows, cloudAt, SIZE, sceneOf } from "./test-scenes";

const SUBJECT = { method: "subject", background: 0.08 };
const decided = ({ decisions }, name) => decisions.find(({ parameter }) => parameter === name);
const redAt = (image, share) => quantile(planesOf(image)[0], share);

describe("the stretch for the subject", () => {
  it("has an arcsinh as good as the library's", () => {
    for (const value of [-30, -0.2, 0, 1e-3, 0.7, 12, 900]) expect(quickAsinh(value)).toBeCloseTo(Math.asinh(value), 3);
  });

  it.each([60, 3000])("brings a nebula of %i σ to the same brightness, over a dark and neutral sky", async (sigmas) => {
    const { image } = await finish(stretch, sceneOf(cloudAt(200, 160, 60, sigmas), [1, 0.3, 0.4]), SUBJECT);
    expect(redAt(image, 0.985)).toBeGreaterThan(0.6);
    expect(redAt(image, 0.985)).toBeLessThan(0.92);
    for (const plane of planesOf(image)) expect(quantile(plane, 0.2)).toBeCloseTo(0.075, 1.5);
  });

  it("holds a faint nebula back for its noise, unless it is given a brightness", async () => {
    const faint = sceneOf(cloudAt(200, 160, 60, 5), [1]);
    const [held, asked] = [
      await finish(stretch, faint, SUBJECT),
      await finish(stretch, faint, { ...SUBJECT, subject: 0.8 }),
    ];
    expect(decided(held, "subject").reason).toMatch(/would show the noise/);
    expect(held.metrics.grain).toBeLessThan(0.03);
    expect(redAt(asked.image, 0.95)).toBeGreaterThan(1.5 * redAt(held.image, 0.95));
  });

  it("puts the darkest part of a nebula that fills the frame at the sky's level, and not its median", async () => {
    const { image } = await finish(
      stretch,
      sceneOf((x, y) => 100 * billows(x, y), [1]),
      SUBJECT,
    );
    expect(redAt(image, 0.05)).toBeLessThan(0.11);
    expect(redAt(image, 0.5)).toBeGreaterThan(0.22);
  });
});

it("sharpens a deep subject, and leaves a faint one", async () => {
  const given = { method: "learned", amount: "auto" };
  const faint = await finish(deconvolve, sceneOf(cloudAt(200, 160, 60, 2), [1]), given);
  expect(faint.decisions.map(({ parameter }) => parameter)).toEqual(["subject_kind", "amount"]);
  expect(decided(faint, "amount").value).toBe(0);
  const { metrics } = await finish(deconvolve, sceneOf(cloudAt(200, 160, 60, 80), [1]), given);
  expect(metrics.fwhm_after_px).toBeLessThan(0.9 * metrics.fwhm_before_px);
});

it("keeps the green of a comet, and takes that of the Hubble palette", async () => {
  const { image, cards } = await finish(stretch, sceneOf(cloudAt(200, 160, 30, 80), [0.3, 1, 0.6]), SUBJECT);
  const greenAt = (picture) => valueAt(picture, { x: 200, y: 160 }, 1) - valueAt(picture, { x: 200, y: 160 }, 0);
  expect(greenAt((await finish(removeGreen, image, {}, cards)).image)).toBeCloseTo(greenAt(image), 5);
  const mapped = await finish(removeGreen, image, {}, [...cards, { keyword: "FILTER", value: "SHO" }]);
  expect(greenAt(mapped.image)).toBeLessThan(0.6 * greenAt(image));
});

it("greys the blots of colour in the sky around a small object, and not the object", async () => {
  const blotted = sceneOf(cloudAt(200, 160, 25, 30));
  for (let i = 0; i < 40 * SIZE.width; i++) blotted.data[i] += 0.2 * NOISE;
  const { image, cards } = await finish(stretch, blotted, SUBJECT);
  const { image: result } = await finish(saturation, image, { amount: 1 }, cards);
  const rednessIn = (picture, from, to) =>
    sum(planesOf(picture)[0].subarray(from, to)) - sum(planesOf(picture)[1].subarray(from, to));
  expect(rednessIn(result, 0, 8 * SIZE.width)).toBeLessThan(0.5 * rednessIn(image, 0, 8 * SIZE.width));
  expect(valueAt(result, { x: 200, y: 160 })).toBeCloseTo(valueAt(image, { x: 200, y: 160 }), 5);
});

it("raises the ripples on a bright core and lowers the core, and leaves what is dark", async () => {
  const core = (x, y) => Math.exp(-((Math.hypot(x - 200, y - 160) / 70) ** 4));
  const image = imageOf(SIZE, 1, (x, y) => 0.1 + core(x, y) * (0.82 + 0.02 * Math.sin(x)));
  const { image: result } = await finish(hdr, image, {}, [STRETCHED]);
  const rowOf = ({ data }) => data.slice(160 * SIZE.width + 190, 160 * SIZE.width + 210);
  const rangeOf = (picture) => quantile(rowOf(picture), 1) - quantile(rowOf(picture), 0);
  expect(rangeOf(result)).toBeGreaterThan(2 * rangeOf(image));
  expect(quantile(rowOf(result), 1)).toBeLessThan(quantile(rowOf(image), 1));
  expect(result.data.every((value, i) => image.data[i] > 0.45 || value === image.data[i])).toBe(true);
});

it("gives each look its character", async () => {
  const { image, cards } = await finish(stretch, sceneOf(cloudAt(200, 160, 60, 80)), SUBJECT);
  const [natural, vivid, deep, soft] = await Promise.all(
    ["natural", "vivid", "deep", "soft"].map(async (name) => (await finish(look, image, { look: name }, cards)).image),
  );
  const colourOf = (picture) => redAt(picture, 0.95) - quantile(planesOf(picture)[1], 0.95);
  expect(natural.data.every((value, i) => value === image.data[i])).toBe(true);
  expect(colourOf(vivid)).toBeGreaterThan(1.15 * colourOf(natural));
  expect(colourOf(soft)).toBeLessThan(0.85 * colourOf(natural));
  expect(redAt(deep, 0.8)).toBeGreaterThan(redAt(natural, 0.8) + 0.04);
});

describe("putting the stars back", () => {
  const CENTRE = { x: 32, y: 32 };
  const SMALL = { width: 64, height: 64 };
  const curve = Object.entries({ STRSKY: 0.1, STRSLOPE: 100, STRHIGH: 0.2 }).map(([keyword, value]) => ({
    keyword,
    value,
  }));
  const sky = () =>
    saved(
      imageOf(SMALL, 3, () => 0.1),
      [STRETCHED, ...curve],
    );
  const star = (fluxes, sigmas) =>
    imageOf(
      SMALL,
      3,
      (x, y, c) => (fluxes[c] / sigmas[c] ** 2) * Math.exp(-((x - 32) ** 2 + (y - 32) ** 2) / (2 * sigmas[c] ** 2)),
    );
  const put = async (stars, given = {}, cards = []) =>
    (await readImage((await runModule(addStars, { image: sky(), stars: saved(stars, cards) }, given)).path)).image;
  const colourAt = (image, x) => [0, 1, 2].map((plane) => valueAt(image, { x, y: 32 }, plane) - 0.1);

  it("keeps a star's colour, and follows the strength down to no star", async () => {
    const orange = star([0.03, 0.02, 0.012], [1.5, 1.5, 1.5]);
    const [none, weak, full] = await Promise.all([0, 0.5, 1].map((strength) => put(orange, { strength })));
    const [red, green, blue] = colourAt(full, 32);
    expect(red).toBeGreaterThan(1.3 * green);
    expect(green).toBeGreaterThan(1.3 * blue);
    expect(valueAt(weak, CENTRE)).toBeLessThan(valueAt(full, CENTRE) - 0.05);
    expect(new Set(none.data).size).toBe(1);
  });

  it("leaves no red ring where red is the softest plane", async () => {
    const white = star([0.05, 0.05, 0.05], [1.9, 1.5, 1.5]);
    const [red, green] = colourAt(await put(white, { color: 1 }), 36);
    expect(valueAt(white, { x: 36, y: 32 }, 0) / valueAt(white, { x: 36, y: 32 }, 1)).toBeGreaterThan(2.3);
    expect(red / green).toBeLessThan(1.3);
  });

  it("adds stars that were separated after the stretch as they are, and warns of none", async () => {
    const stars = star([0.5, 0.5, 0.5], [1, 1, 1]);
    expect(valueAt(await put(stars, { strength: 1 }, [STRETCHED]), CENTRE)).toBeCloseTo(0.6, 5);
    expect((await runModule(addStars, { image: sky() })).warnings).toEqual([expect.stringMatching(/No stars/)]);
  });
});

it("leaves the grain of a subject that shows without a stretch, and smooths a faint one", async () => {
  const amountAt = async (level) => {
    const scene = sceneOf(cloudAt(200, 160, 90, level / NOISE), [1]);
    const flat = await runModule(background, { image: saved(scene) }, { method: "glow" });
    const cleaned = await runModule(denoise, { image: flat.path }, { method: "learned" });
    return decided(cleaned, "amount").value;
  };
  expect(await amountAt(0.4)).toBe(0);
  expect(await amountAt(0.02)).toBeGreaterThan(0.5);
});
