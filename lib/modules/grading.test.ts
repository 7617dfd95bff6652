import { describe, expect, it } from "vitest";
import { Random } from "../frames/simulator/random";
import { toneCurve } from "../imaging/grading/tone-ranges";
import { planesOf } from "../imaging/planes";
import { sum } from "../imaging/statistics";
import { colorMixer } from "./color-mixer";
import { STRETCHED } from "./filters/cards";
import { finish, imageOf, valueAt } from "./test-images";
import { tonalBalance } from "./tonal-balance";
import { warmth } from "./warmth";

const SIZE = { width: 200, height: 100 };
const SKY = [0.1, 0.1, 0.1];
const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));

/** What the step makes of each colour, as a patch on a grey sky. */
async function graded(module, given, colours) {
  const chart = imageOf(SIZE, 3, (x, y, plane) => ((y < 10 && colours[Math.floor(x / 10)]) || SKY)[plane]);
  const { image } = await finish(module, chart, given, [STRETCHED]);
  return colours.map((_, index) => [0, 1, 2].map((plane) => valueAt(image, { x: 10 * index + 5, y: 5 }, plane)));
}

describe("tonal_balance", () => {
  const LEVELS = [0, 0.05, 0.45, 0.8, 1];
  const greys = async (given) =>
    (
      await graded(
        tonalBalance,
        given,
        LEVELS.map((level) => [level, level, level]),
      )
    ).map(([red]) => red);

  it.each([
    [{ shadows: 1 }, [0, 0.112, 0.45, 0.8, 1]],
    [{ shadows: -1 }, [0, 0.022, 0.45, 0.8, 1]],
    [{ midtones: 1 }, [0, 0.05, 0.668, 0.84, 1]],
    [{ highlights: -1 }, [0, 0.05, 0.446, 0.673, 1]],
  ])("with %j moves its own range, and neither black nor white", async (given, levels) => {
    expect(await greys(given)).toEqual(near(levels, 2));
  });

  it("keeps every two tones in their order, at any settings", () => {
    const ends = [-1, 0, 1];
    const settings = ends.flatMap((shadows) =>
      ends.flatMap((midtones) => ends.map((highlights) => ({ shadows, midtones, highlights }))),
    );
    for (const curve of settings.map(toneCurve)) {
      const steps = Array.from({ length: 500 }, (_, i) => curve((i + 1) / 500) - curve(i / 500));
      expect(Math.min(...steps)).toBeGreaterThan(0);
    }
  });

  it("keeps the hue of what it brightens", async () => {
    const [[red, green, blue]] = await graded(tonalBalance, { midtones: 1 }, [[0.4, 0.25, 0.2]]);
    expect(red).toBeGreaterThan(0.5);
    expect((green - blue) / (red - blue)).toBeCloseTo(0.25, 3);
  });
});

describe("warmth", () => {
  const GREY = [0.5, 0.5, 0.5];

  it("scales the light above the sky, and keeps the sky, white and brightness", async () => {
    const [grey, sky, white] = await graded(warmth, { amount: 1 }, [GREY, SKY, [1, 1, 1]]);
    expect((grey[0] - 0.1) / (grey[2] - 0.1)).toBeCloseTo(Math.exp(0.64), 3);
    expect(sum(grey)).toBeCloseTo(1.5, 4);
    expect([sky, white]).toEqual([near(SKY), near([1, 1, 1])]);
  });

  it("cools the sky too when that is not spared, and tints towards magenta", async () => {
    const [sky] = await graded(warmth, { amount: -1, spare_sky: false }, [SKY]);
    expect(sky[2] / sky[0]).toBeCloseTo(Math.exp(0.64), 3);
    const [[red, green, blue]] = await graded(warmth, { tint: 1 }, [GREY]);
    expect([red / blue, (red - 0.1) / (green - 0.1)]).toEqual(near([1, Math.exp(0.3)]));
  });
});

describe("color_mixer", () => {
  const [RED, GREEN, BLUE] = [0, 1, 2].map((strong) => [0.3, 0.3, 0.3].with(strong, 0.6));

  it("turns green by 60° into yellow of the same brightness, and leaves red and blue", async () => {
    const colours = await graded(colorMixer, { green_hue: -60 }, [RED, GREEN, BLUE]);
    expect(colours).toEqual([RED, [0.5, 0.5, 0.2], BLUE].map((colour) => near(colour)));
  });

  it("scales each colour's saturation, and stops before a channel clips", async () => {
    const given = { red_saturation: 2, blue_saturation: 0 };
    const colours = await graded(colorMixer, given, [RED, GREEN, BLUE, [0.9, 0.6, 0.6]]);
    expect(colours).toEqual([[0.8, 0.2, 0.2], GREEN, [0.4, 0.4, 0.4], [1, 0.55, 0.55]].map((colour) => near(colour)));
  });

  it("gives a hue between magenta and red half of each change", async () => {
    expect(await graded(colorMixer, { red_saturation: 2 }, [[0.5, 0.3, 0.4]])).toEqual([near([0.55, 0.25, 0.4])]);
  });

  it("gives a noisy grey sky no cast, and keeps pixels with no data", async () => {
    const random = new Random(1, "sky");
    const sky = imageOf(SIZE, 3, (x, y) => (x + y === 0 ? Number.NaN : 0.1 + 0.02 * random.normal()));
    const { image } = await finish(colorMixer, sky, { red_saturation: 3, green_saturation: 0 }, [STRETCHED]);
    expect(image.data[0]).toBeNaN();
    const means = planesOf(image).map((pixels) => sum(pixels.subarray(1)) / (pixels.length - 1));
    for (const mean of means) expect(Math.abs(mean - 0.1)).toBeLessThan(0.0015);
  });
});

it.each([tonalBalance, warmth, colorMixer])("$name changes nothing at its defaults", async (module) => {
  const picture = imageOf(SIZE, 3, (x, y, plane) => ((x + y * plane) % 97) / 80);
  expect((await finish(module, picture, {}, [STRETCHED])).image.data).toEqual(picture.data);
});
