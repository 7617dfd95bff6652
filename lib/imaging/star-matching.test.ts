import fc from "fast-check";
import { expect, it } from "vitest";
import { Random } from "../frames/simulator/random";
import { createMatcher } from "./star-matching";
import { applyTransform } from "./transform";

const SIZE = { width: 2000, height: 1400 };

/** Stars over three times the frame's width and height, `count` of them to a frame. */
function skyOf(seed, count) {
  const random = new Random(seed, "sky");
  return Array.from({ length: 9 * count }, () => ({
    x: random.uniform(-2000, 4000),
    y: random.uniform(-1400, 2800),
    flux: 1 / random.uniform(),
  }));
}

function view(sky, map, seed) {
  const random = new Random(seed, "view");
  const stars = sky
    .map((star) => ({ ...map(star), flux: star.flux * Math.exp(0.15 * random.normal()) }))
    .filter(({ x, y }) => x > 0 && y > 0 && x < SIZE.width && y < SIZE.height && random.uniform() > 0.1)
    .map(({ x, y, flux }) => ({
      x: x + 0.05 * random.normal(),
      y: y + 0.05 * random.normal(),
      flux,
      fwhmPx: 3,
      roundness: 1,
      significance: 50,
    }));
  return { ...SIZE, stars: stars.sort((a, b) => b.flux - a.flux).slice(0, 400) };
}

function pose({ degrees = 0, dx = 0, scale = 1, barrel = 0 }) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => scale * f((degrees * Math.PI) / 180));
  return ({ x, y }) => {
    const [u, v] = [cos * (x - 1000) - sin * (y - 700) + dx, sin * (x - 1000) + cos * (y - 700)];
    const bend = 1 + (barrel * Math.min(4e6, u * u + v * v)) / 1e6;
    return { x: 1000 + u * bend, y: 700 + v * bend };
  };
}

function worstMiss(sky, map) {
  const fit = createMatcher(view(sky, pose({}), 1), "auto")(view(sky, map, 2));
  expect(fit).not.toBeNull();
  return Math.max(
    ...fit.pairs.map(({ reference }) => {
      const [found, truth] = [applyTransform(fit.transform, reference), map(reference)];
      return Math.hypot(found.x - truth.x, found.y - truth.y);
    }),
  );
}

it("matches at any rotation, to a fraction of a pixel", () => {
  fc.assert(
    fc.property(fc.nat(1000), fc.integer({ min: -180, max: 180 }), (seed, degrees) => {
      expect(worstMiss(skyOf(seed, 200), pose({ degrees, dx: 40 }))).toBeLessThan(0.12);
    }),
    { seed: 11, numRuns: 15 },
  );
});

it.each([
  ["a dozen stars", 12, { degrees: 170, dx: 30 }],
  ["ten thousand stars", 10000, { degrees: 12 }],
  ["half a frame of drift", 200, { dx: 1000 }],
  ["half the scale", 600, { scale: 0.5, degrees: 40 }],
  ["twice the scale", 600, { scale: 2 }],
  ["lens distortion", 400, { barrel: 0.008, dx: 100 }],
])("holds with %s", (_, count, change) => {
  for (const seed of [1, 2, 3]) expect(worstMiss(skyOf(seed, count), pose(change))).toBeLessThan(0.25);
});

it("never matches another field, nor a mirror image", () => {
  for (const count of [6, 15, 60, 400]) {
    const match = createMatcher(view(skyOf(1, count), pose({}), 1), "auto");
    for (const seed of [2, 3, 4]) expect(match(view(skyOf(seed, count), pose({}), seed))).toBeNull();
    expect(match(view(skyOf(1, count), ({ x, y }) => ({ x: 2000 - x, y }), 2))).toBeNull();
  }
});
