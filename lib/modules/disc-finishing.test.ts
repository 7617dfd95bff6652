import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { readImage } from "../formats/reader";
import { matchSubject } from "../imaging/disc-alignment";
import { measureDisc } from "../imaging/disc-levels";
import { measureDiscPicture } from "../imaging/disc-quality";
import { cropImage, splitPlanes } from "../imaging/geometry";
import { median, quantile } from "../imaging/statistics";
import { subjectKindOf } from "../imaging/subject-card";
import { storedPicture } from "../workflow/pixels/stored-picture";
import { trialPicture } from "../workflow/pixels/trial-picture";
import { alignChannels } from "./align-channels";
import { balanceDisc } from "./balance-disc";
import { combine } from "./combine";
import { crop } from "./crop";
import { stretchDisc } from "./stretch-disc";
import { DISC_OFFSET, luckyStackOf, mapped } from "./test-discs";
import { finish, imageOf, saved, valueAt } from "./test-images";
import { runModule } from "./test-steps";
import { wavelets } from "./wavelets";

const mono = luckyStackOf();
const colour = luckyStackOf({ colour: "RGB" });
const surface = luckyStackOf({ subject: "surface" });
const MIDDLE = { x: 56, y: 40, width: 48, height: 48 };

const apply = (module, { image, cards }, given = {}) => finish(module, image, given, cards);
const decided = ({ decisions }) => Object.fromEntries(decisions.map(({ parameter, value }) => [parameter, value]));
const withHoles = (image) => mapped(image, (value, _, at) => (at % image.width < 3 ? Number.NaN : value));

function errorOf(image, truth) {
  const [got, wanted] = [image, truth].map((each) => cropImage(each, MIDDLE).data);
  return Math.hypot(...got.map((value, at) => value - DISC_OFFSET - wanted[at])) / Math.sqrt(got.length);
}

function tintOf(image) {
  const [red, green, blue] = measureDisc(image, "disc").lights;
  return [red / green, blue / green];
}

describe("align_channels", () => {
  it.each(["disc", "surface"])(
    "finds the dispersion of a %s within 0.1 px, and leaves holes where they were",
    async (subject) => {
      const stack = luckyStackOf({ subject, colour: "RGB", dispersionPx: 1.6, noise: 0.01 });
      const result = await apply(alignChannels, { ...stack, image: withHoles(stack.image) });
      const { red_x, red_y, blue_x, blue_y } = decided(result);
      for (const miss of [red_x, red_y + 1.6, blue_x, blue_y - 1.6]) expect(Math.abs(miss)).toBeLessThan(0.1);
      expect(measureDiscPicture(result.image, subject).fringe_px).toBeLessThan(0.1);
      expect(result.image.data.filter(Number.isNaN)).toHaveLength(3 * 3 * 128);
    },
  );

  it("is not held at zero by noise that the channels share", async () => {
    const stack = luckyStackOf({ colour: "RGB", dispersionPx: 2, blur: 2.6 });
    const grain = luckyStackOf({ radiusShare: 0.001, noise: 0.04, offset: 0.3 }).image.data;
    const image = mapped(stack.image, (value, _, at) => value + grain[at]);
    expect(Math.abs(decided(await apply(alignChannels, { ...stack, image })).red_y + 2)).toBeLessThan(0.3);
  });

  it("takes shifts by hand, and warns of mono and of an empty channel", async () => {
    const { image } = await apply(alignChannels, colour, { red_x: 2, red_y: 0, blue_x: 0, blue_y: 0 });
    expect(valueAt(image, { x: 82, y: 64 })).toBeCloseTo(valueAt(colour.image, { x: 80, y: 64 }), 4);
    expect((await apply(alignChannels, mono)).warnings[0]).toContain("mono");
    const noBlue = mapped(colour.image, (value, plane) => (plane === 2 ? 0 : value));
    expect((await apply(alignChannels, { ...colour, image: noBlue })).warnings[0]).toContain("blue channel");
  });
});

describe("balance_disc", () => {
  const green = mapped(colour.image, (value, plane) => ([0.6, 1, 0.7][plane] * value) / 16 + 0.004 * plane);

  it("gives a named body its colour on a sky of zero", async () => {
    const cards = [...colour.cards, { keyword: "OBJECT", value: "2025-01-14_Mars_IR" }];
    const { image } = await apply(balanceDisc, { image: green, cards });
    expect(tintOf(image)).toEqual([expect.closeTo(1.55, 2), expect.closeTo(0.58, 2)]);
    for (const plane of splitPlanes(image)) expect(Math.abs(median(plane.data.subarray(0, 1000)))).toBeLessThan(2e-5);
  });

  it("leaves an unknown body warm and not green, and a red one red", async () => {
    const [red, blue] = tintOf((await apply(balanceDisc, { ...colour, image: green })).image);
    expect(red).toBeGreaterThan(1.02);
    expect(blue).toBeLessThan(0.95);
    const ruddy = mapped(colour.image, (value, plane) => value * [1, 1, 0.6][plane]);
    expect(tintOf((await apply(balanceDisc, { ...colour, image: ruddy })).image)[0]).toBeGreaterThan(1.4);
  });

  it("takes gains by hand, and takes no light off a surface without shadows", async () => {
    const { image } = await apply(balanceDisc, colour, { red_gain: 2, blue_gain: 1 });
    expect(tintOf(image)[0]).toBeCloseTo(2 / 0.85, 2);
    expect((await apply(balanceDisc, surface)).image.data).toEqual(surface.image.data);
  });
});

describe("wavelets", () => {
  it.each([
    ["disc", mono],
    ["surface", surface],
  ])("brings a clean %s nearer to the truth", async (_, stack) => {
    const { image } = await apply(wavelets, stack);
    expect(errorOf(image, stack.truth)).toBeLessThan(0.8 * errorOf(stack.image, stack.truth));
  });

  it("lowers the noise of a noisy stack, also in colour", async () => {
    const noisy = luckyStackOf({ colour: "RGB", noise: 0.04 });
    const result = await apply(wavelets, noisy);
    expect(decided(result).scale_1).toBe(1);
    expect(errorOf(result.image, noisy.truth)).toBeLessThan(0.5 * errorOf(noisy.image, noisy.truth));
  });

  it("multiplies one scale by its gain, across tiles, and changes nothing at an amount of 0", async () => {
    // The first smoothing takes out a ripple of period 2 entirely.
    const ripple = imageOf({ width: 600, height: 24 }, 1, (x) => 0.5 + 0.01 * (-1) ** x);
    const given = { scale_1: 3, scale_2: 1, scale_3: 1, scale_4: 1, scale_5: 1, threshold: 0 };
    const { image } = await apply(wavelets, { ...surface, image: ripple }, given);
    expect(Math.max(...image.data.map((value, at) => Math.abs(value - 0.5 - 0.03 * (-1) ** at)))).toBeLessThan(1e-5);
    expect((await apply(wavelets, mono, { amount: 0, threshold: 0 })).image.data).toEqual(mono.image.data);
  });

  it("draws no dark ring or bright rind unless the limb is left unprotected", async () => {
    const given = { scale_2: 6, scale_3: 4 };
    const [kept, bare] = [
      await apply(wavelets, mono, given),
      await apply(wavelets, mono, { ...given, protect_limb: 0 }),
    ];
    expect(quantile(kept.image.data, 0)).toBeGreaterThan(DISC_OFFSET - 0.005);
    expect(quantile(bare.image.data, 0)).toBeLessThan(DISC_OFFSET - 0.1);
    expect(measureDiscPicture(kept.image, "disc").limb_ring).toBeLessThan(0.03);
    expect(measureDiscPicture(bare.image, "disc").limb_ring).toBeGreaterThan(0.06);
  });
});

describe("stretch_disc", () => {
  it("shows a faint 12-bit disc on black, with nothing burnt, whatever one hot pixel holds", async () => {
    const faint = mapped(mono.image, (value, _, at) => (at === 500 ? 1 : value / 16));
    const { image } = await apply(stretchDisc, { ...mono, image: faint });
    expect(median(image.data)).toBe(0);
    expect(quantile(cropImage(image, MIDDLE).data, 1)).toBeCloseTo(0.95, 1);
    expect(measureDiscPicture(image, "disc").disc_level).toBeCloseTo(0.66, 1);
  });

  it("keeps a surface's darkest parts, and follows gamma and contrast", async () => {
    const levelsWith = async (given) => {
      const { data } = (await apply(stretchDisc, surface, given)).image;
      return [0, 0.5, 0.9].map((share) => quantile(data, share));
    };
    const [darkest, middle, bright] = await levelsWith({});
    expect(darkest).toBeGreaterThan(0.1);
    expect((await levelsWith({ gamma: 2 }))[1]).toBeGreaterThan(middle + 0.1);
    const steep = await levelsWith({ contrast: 1.5 });
    expect(steep[2] - steep[1]).toBeGreaterThan(1.2 * (bright - middle));
  });
});

it("finishes a blank or tiny image without making holes", async () => {
  for (const side of [4, 40]) {
    let stack = { ...colour, image: imageOf({ width: side, height: side }, 3, () => 0.1) };
    for (const module of [alignChannels, balanceDisc, wavelets, stretchDisc]) stack = await apply(module, stack);
    expect(stack.image.data.every((value) => value === 0)).toBe(true);
  }
});

it("previews a linear disc unburnt, and a reduced trial like the real run", async () => {
  const { folder } = await apply(crop, mono);
  const shown = await sharp(join(folder, "preview.jpg")).raw().toBuffer();
  expect(quantile(shown, 1)).toBeGreaterThan(220);
  expect(quantile(shown, 0.999)).toBeLessThan(250);
  expect(median(shown)).toBeLessThan(3);

  const wide = luckyStackOf({ width: 640, height: 96, radiusShare: 0.4, colour: "RGB" });
  const parameters = { red_x: 0, red_y: 4, blue_x: 0, blue_y: 0 };
  const trial = await trialPicture(await storedPicture(saved(wide.image, wide.cards)), [
    { module: "align_channels", parameters },
  ]);
  const [red, green] = splitPlanes(await trial.preview());
  expect(matchSubject(green, red, "disc").y).toBeCloseTo(2, 1);
});

describe("combine", () => {
  const inputsOf = (stacks) =>
    Object.fromEntries(["red", "green", "blue"].map((name, at) => [name, saved(stacks[at].image, stacks[at].cards)]));

  it.each(["disc", "surface"])(
    "lays three stacks of a %s over each other, whatever their size and level",
    async (subject) => {
      const [red, green, blue] = [{}, { dx: 13.4, dy: -6.7 }, { dx: -9.2, dy: 4.5 }].map((place) =>
        luckyStackOf({ subject, ...place }),
      );
      green.image = cropImage(
        mapped(green.image, (value) => value / 3),
        { x: 6, y: 0, width: 150, height: 120 },
      );
      const { image, cards } = await readImage((await runModule(combine, inputsOf([red, green, blue]))).path);
      expect(subjectKindOf(cards)).toBe(subject);
      const cropped = (await apply(crop, { image, cards })).image;
      expect(cropped.data.includes(Number.NaN)).toBe(false);
      expect(measureDiscPicture(cropped, subject).fringe_px).toBeLessThan(0.1);
      expect(tintOf(cropped)).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 1)]);
    },
  );

  it("refuses a stack that shows nothing of the others", async () => {
    const empty = luckyStackOf({ radiusShare: 0.001, dx: 300 });
    await expect(runModule(combine, inputsOf([mono, empty, mono]))).rejects.toThrow("detail of the green stack");
  });
});
