import { describe, expect, it } from "vitest";
import { mapPoint } from "../formats/geometry/affine";
import { fieldMapOf } from "../formats/geometry/field";
import { Random } from "../frames/simulator/random";
import { screenStretch } from "../imaging/midtone";
import { sum } from "../imaging/statistics";
import { subjectCard } from "../imaging/subject-card";
import { parameterFaults } from "../workflow/validate";
import { crop } from "./crop";
import { isLinear, STRETCHED } from "./filters/cards";
import { mask } from "./mask";
import { resize } from "./resize";
import { finish, imageOf, starField, valueAt } from "./test-images";

const SIZE = { width: 400, height: 200 };
const GREY = imageOf(SIZE, 3, () => 0.2);
const masked = (image, given, cards = [STRETCHED]) => finish(mask, image, given, cards);
const along = (image, xs, y = 100) => xs.map((x) => valueAt(image, { x, y }));
const near = (values) => values.map((value) => expect.closeTo(value, 1.5));

describe("a drawn mask", () => {
  const drawn = async (shapes, rest = {}) =>
    (await masked(GREY, { select: "shape", shapes, feather: 0, ...rest })).image;

  it.each([
    ["ellipse 50,50 75,50 50,75", Math.PI * 100 * 50],
    ["polygon 10,10 60,10 10,60", (200 * 100) / 2],
    ["polygon -50,-50 25,-50 25,150 -50,150", 100 * 200],
    ["polygon 0,0 50,0 50,50 0,50; polygon 25,0 75,0 75,50 25,50", 300 * 100],
    ["gradient 0,50 50,50", (200 * 200) / 2],
  ])("%s covers its area", async (shapes, areaPx) => {
    expect(sum((await drawn(shapes)).data) / areaPx).toBeCloseTo(1, 1.8);
  });

  it.each([0.5, 2, 5])("has a Gaussian edge with a feather of %f per cent, and can be inverted", async (feather) => {
    const half = "polygon 0,0 50.125,0 50.125,100 0,100";
    const xs = [0, 200 - 4 * feather, 200 + 4 * feather, 399];
    const [plain, inverted] = [await drawn(half, { feather }), await drawn(half, { feather, invert: true })];
    const [left, right] = along(plain, xs.slice(1));
    // Within one σ to either side, a Gaussian edge falls by 68%.
    expect(left - right).toBeCloseTo(0.68, 1.3);
    expect(along(plain, [0, 399], 0)).toEqual(near([1, 0]));
    expect(along(inverted, xs)).toEqual(near(along(plain, xs).map((share) => 1 - share)));
  });

  it.each([
    [{ left: 20, top: 10, right: 0, bottom: 0 }],
    [{ left: 10, top: 0, right: 20, bottom: 0, rotate: 90, flip: "horizontal" }],
    [{ left: 5, top: 0, right: 0, bottom: 0, rotate: 8, bin: 2 }],
  ])("stays on the same part of the sky through the crop %j and a resize", async (given) => {
    const blob = imageOf(SIZE, 1, (x, y) => (Math.hypot(x - 239.5, y - 89.5) < 30 ? 1 : 0.001));
    const cropped = await finish(crop, blob, given, [STRETCHED]);
    const { image, cards } = await finish(resize, cropped.image, { long_side: 250 }, cropped.cards);
    const made = await masked(image, { select: "shape", shapes: "ellipse 60,45 67.5,45 60,60", feather: 0 }, cards);
    const apart = sum(made.image.data.map((share, i) => Math.abs(share - image.data[i])));
    expect(apart / sum(image.data)).toBeLessThan(0.08);
  });

  it("takes an image whose record of the field is damaged for a whole one", () => {
    const cards = ["FIELDX", "FIELDY"].map((keyword) => ({ keyword, value: "0 0 0" }));
    expect(mapPoint(fieldMapOf(cards, SIZE), { x: 199.5, y: 49.5 })).toEqual({ x: 50, y: 25 });
  });

  it("selects everything, and says so, until a shape is drawn", async () => {
    const { metrics, warnings } = await masked(GREY, { select: "shape" });
    expect([metrics.selected_percent, warnings]).toEqual([100, [expect.stringContaining("No shape is drawn")]]);
  });

  it.each([
    ["circle 1,2", 'one of ellipse, polygon, gradient, but got "circle"'],
    ["ellipse 50,50 60,60", "its centre and the ends of two axes"],
    ["polygon 1,2 3,x 5,6", 'but got "3,x"'],
    ["polygon 1,1 2,2 3,3", "a shape that covers something"],
    ["gradient 5,5 5,5", "a shape that covers something"],
    ["gradient 0,0 9,9;".repeat(200), "at most 2000 characters"],
  ])("refuses %s", (shapes, cause) => {
    expect(parameterFaults(mask, { shapes })).toEqual([expect.stringMatching(`^shapes: expected .*${cause}`)]);
  });
});

describe("a mask of brightness", () => {
  const steps = imageOf(SIZE, 3, (x) => [0.1, 0.1, 0.3, 0.5, 0.9][Math.floor(x / 80)]);
  const XS = [40, 200, 280, 360];

  it("is at half on its level, which lies midway from the sky to the brightest parts", async () => {
    const { image, decisions } = await masked(steps, { select: "highlights" });
    expect(decisions.find(({ parameter }) => parameter === "level").value).toBe(0.5);
    expect(along(image, [40, 280, 360])).toEqual(near([0, 0.5, 1]));
    expect(along((await masked(steps, { select: "shadows", level: 0.3 })).image, XS)).toEqual(near([1, 0.5, 0, 0]));
  });

  it("is confined by shapes", async () => {
    const { image } = await masked(steps, { select: "shadows", shapes: "polygon 0,0 100,0 100,50 0,50" });
    expect([...along(image, [40, 360], 20), ...along(image, [40], 180)]).toEqual(near([1, 0, 0]));
  });

  it("finds a faint nebula in linear data, and is one plane that needs no stretch", async () => {
    const { image: field } = starField(SIZE, [1, 1, 1], (x) => (x > 300 ? 0.004 : 0));
    field.data.fill(Number.NaN, 0, SIZE.width);
    const { image, cards } = await masked(field, { select: "highlights" }, []);
    expect(along(image, [80, 360], 80)).toEqual([0, expect.closeTo(1, 0.8)]);
    expect([image.planes, isLinear(cards), image.data.some(Number.isNaN)]).toEqual([1, false, false]);
  });
});

describe("a mask of a hue", () => {
  const COLOURS = [
    [0.5, 0.2, 0.2],
    [0.5, 0.2, 0.35],
    [0.2, 0.2, 0.5],
    [0.2, 0.2, 0.2],
  ];
  const random = new Random(2, "hues");
  const bands = imageOf(SIZE, 3, (x, _y, plane) => COLOURS[Math.floor(x / 100)][plane] + 0.02 * random.normal());
  const meansOf = ({ data }) =>
    COLOURS.map((_, band) => sum(data.filter((_value, i) => Math.floor((i % 400) / 100) === band)) / 20_000);

  it.each([
    [{ hue: 0, hue_reach: 30 }, [1, 0.5, 0, 0]],
    [{ hue: 240 }, [0, 0, 1, 0]],
  ])("with %j takes that colour, and no grey noise", async (given, shares) => {
    expect(meansOf((await masked(bands, { select: "hue", ...given })).image)).toEqual(near(shares));
  });

  it("is empty on a mono image, and says why", async () => {
    const { warnings } = await masked(
      imageOf(SIZE, 1, () => 0.2),
      { select: "hue" },
    );
    expect(warnings).toEqual([expect.stringContaining("mono"), expect.stringContaining("selects nothing")]);
  });
});

it.each([false, true])("a star mask takes every star and no nebula (stretched: %s)", async (isStretched) => {
  const { image: field, stars } = starField(SIZE, [1, 1, 1], (x) => 0.002 * Math.exp(-(((x - 300) / 60) ** 2)));
  const input = isStretched ? screenStretch(field) : field;
  const { image } = await masked(input, { select: "stars" }, isStretched ? [STRETCHED] : []);
  expect(Math.min(...stars.map((star) => valueAt(image, star)))).toBeGreaterThan(0.95);
  expect(Math.max(...along(image, [40, 120, 280, 320], 80))).toBeLessThan(0.02);
});

it("a star mask leaves out a galaxy's core and a thin filament", async () => {
  const core = (x, y) => 0.01 / (1 + Math.hypot(x - 120, y - 80) ** 2 / 50);
  const filament = (x, y) => 0.003 * Math.exp(-(((y - 120) / 2.5) ** 2) - ((x - 280) / 30) ** 2);
  const { image: field } = starField(SIZE, [1], (x, y) => core(x, y) + filament(x, y));
  const { image, metrics } = await masked(screenStretch(field), { select: "stars" });
  expect([...along(image, [120], 80), ...along(image, [280], 120)]).toEqual([0, 0]);
  expect(metrics.stars).toBe(50);
});

describe("the subject and the sky", () => {
  const FIELD = { width: 640, height: 400 };
  const nebula = (x, y) => (Math.hypot(x - 200, y - 200) < 100 ? 0.001 : 0);
  const { image: field, stars } = starField(FIELD, [1, 1, 1], nebula);
  const fieldStar = stars.find(({ x, y }) => x > 500 && y > 200);

  it.each([false, true])(
    "part at the nebula's edge, and a field star is neither (stretched: %s)",
    async (isStretched) => {
      const [input, cards] = isStretched ? [screenStretch(field), [STRETCHED]] : [field, []];
      const sharesOf = async (select) => {
        const { image } = await masked(input, { select }, cards);
        return [...along(image, [200, 284, 312, 560], 200), valueAt(image, fieldStar)];
      };
      expect(await sharesOf("subject")).toEqual(near([1, 1, 0, 0, 0]));
      expect(await sharesOf("sky")).toEqual(near([0, 0, 1, 1, 0]));
    },
  );

  it("says so when there are only stars", async () => {
    const { warnings } = await masked(starField(FIELD, [1]).image, { select: "subject" }, []);
    expect(warnings).toEqual([expect.stringContaining("selects nothing")]);
  });

  it("takes a planet's disc for the subject", async () => {
    const planet = imageOf(SIZE, 1, (x, y) => (Math.hypot(x - 200, y - 100) < 80 ? 0.6 : 0.01));
    const { image } = await masked(planet, { select: "subject" }, [subjectCard("disc")]);
    expect(along(image, [20, 115, 125, 200])).toEqual(near([0, 0, 1, 1]));
  });
});
