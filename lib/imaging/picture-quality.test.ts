import { expect, it } from "vitest";
import { measurePicture } from "./picture-quality";
import { blankImage } from "./planes";
import { gaussianStar } from "./test-rasters";

const [WIDTH, HEIGHT, SPACING] = [300, 200, 50];

function pictureOf(valueAt, { planes = 3, noise = 0.004 } = {}) {
  let state = 1;
  function uniform() {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  }
  const image = blankImage(WIDTH, HEIGHT, planes);
  image.data = image.data.map((_, i) => {
    const grain = noise * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
    return valueAt(i % WIDTH, Math.floor(i / WIDTH) % HEIGHT, Math.floor(i / WIDTH / HEIGHT)) + grain;
  });
  return image;
}

it("measures the level, cast and noise of an empty sky", () => {
  const quality = measurePicture(pictureOf((_x, _y, plane) => [0.15, 0.12, 0.12][plane], { noise: 0.02 }));
  expect(quality.sky_level).toBeCloseTo(0.13, 2);
  expect(quality.cast).toBeCloseTo(0.03, 2);
  expect(quality.noise).toBeCloseTo(0.02, 3);
  expect(quality.gradient).toBeLessThan(0.004);
  expect(quality).toMatchObject({ ringing: null, star_fwhm_px: null, black_percent: 0, white_percent: 0 });
});

it("takes a slope for a gradient and not for noise, also under a nebula", () => {
  const nebula = (x, y) => (Math.hypot(x - 150, y - 100) < 40 ? 0.4 : 0);
  const quality = measurePicture(pictureOf((x, y) => 0.1 + (0.1 * x) / WIDTH + nebula(x, y), { planes: 1 }));
  expect(quality.gradient).toBeGreaterThan(0.075);
  expect(quality.gradient).toBeLessThan(0.1);
  expect(quality.noise).toBeLessThan(0.005);
  expect(quality.cast).toBeNull();
});

it("counts pixels with no data as black", () => {
  const quality = measurePicture(pictureOf((x) => (x < 3 ? Number.NaN : x < 6 ? -1 : x < 9 ? 2 : 0.1)));
  expect(quality).toMatchObject({ black_percent: 2, white_percent: 1 });
});

it.each([0, 0.05])("measures stars 3 px wide with a ring %s deep", (depth) => {
  const star = gaussianStar(25, 25, 3, 6);
  const ring = (x, y) => (Math.abs(Math.hypot(x - 25, y - 25) - 5.5) < 1.5 ? depth : 0);
  const quality = measurePicture(
    pictureOf((x, y) => 0.12 + star(x % SPACING, y % SPACING) - ring(x % SPACING, y % SPACING)),
  );
  expect(quality.ringing).toBeCloseTo(depth, 2);
  expect(Math.abs(quality.star_fwhm_px - 3)).toBeLessThan(0.3);
});

it("finds green stars over a neutral sky", () => {
  const star = gaussianStar(25, 25, 3, 5);
  const quality = measurePicture(
    pictureOf((x, y, plane) => 0.12 + [1, 1.3, 1][plane] * star(x % SPACING, y % SPACING)),
  );
  expect(quality.cast).toBeLessThan(0.002);
  expect(quality.star_green).toBeCloseTo(0.3, 1);
});

it.each([
  [3, false],
  [4.2, true],
])("with stars %s px wide in red and 3 px in the rest, finds red rings: %s", (redPx, isRinged) => {
  const stars = [redPx, 3, 3].map((fwhmPx) => gaussianStar(25, 25, fwhmPx, 8));
  const quality = measurePicture(pictureOf((x, y, plane) => 0.1 + stars[plane](x % SPACING, y % SPACING)));
  expect(quality.colour_rings > 0.03).toBe(isRinged);
});

it("measures a picture that is black, or has no data at all", () => {
  for (const level of [0, Number.NaN]) {
    const quality = measurePicture(pictureOf(() => level, { noise: 0 }));
    expect(quality).toMatchObject({ black_percent: 100, gradient: 0, dust_shadows: 0, subject_percent: null });
    expect(quality.sky_level).toBeCloseTo(0);
  }
});
