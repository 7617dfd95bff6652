import fc from "fast-check";
import { expect, it } from "vitest";
import { copyIn, floatsAt, integersAt, withScratch } from "../compute/memory";
import { esdLimit } from "./esd";
import { createCombiner } from "./rejection";
import { sortingNetwork } from "./sorting-network";
import { median, sum } from "./statistics";

const PIXELS = 32;

/** `frames[frame][pixel]` in; each pixel's result and count of kept values out. */
function combine(frames, rejection, contributions = frames.map(() => ({ weight: 1, noise: 1 }))) {
  return withScratch(() => {
    const stack = copyIn(Float32Array.from(frames.flat()));
    const { result, kept } = createCombiner(
      { sigma: 3, iterations: 2, share: 0.3, ...rejection },
      contributions,
      PIXELS,
    )(stack, PIXELS * 4);
    return { result: [...floatsAt(result, PIXELS)], kept: [...integersAt(kept, PIXELS)] };
  });
}

function meanAndDeviation(values) {
  const mean = sum(values) / values.length;
  return [mean, Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / Math.max(1, values.length - 1))];
}

function plainCombine(column, contributions, method) {
  const entries = column
    .map((value, i) => ({ value, ...contributions[i] }))
    .filter(({ value }) => !Number.isNaN(value));
  const values = entries.map(({ value }) => value);
  if (values.length === 0) return Number.NaN;
  let centre = median(values);
  if (method === "median") return centre;
  let spread = 1.4826 * values.map((value) => Math.abs(value - centre)).sort((a, b) => a - b)[values.length >> 1];
  const noise = median(contributions.map((entry) => entry.noise));
  if (method === "sigma_clip") {
    [centre, spread] = meanAndDeviation(
      values.filter((value) => Math.abs(value - centre) <= 3 * Math.max(spread, noise)),
    );
  }
  for (let round = 0; method === "winsorized" && round < 2; round++) {
    const [middle, cut] = [centre, 1.5 * Math.max(spread, noise)];
    [centre, spread] = meanAndDeviation(values.map((value) => Math.min(middle + cut, Math.max(middle - cut, value))));
    spread *= 1.134;
  }
  const limit = { mean: Number.POSITIVE_INFINITY, percentile: 0.3 * Math.abs(centre) }[method] ?? 3 * spread;
  const kept = entries.filter((entry) => Math.abs(entry.value - centre) <= Math.max(limit, 3 * entry.noise));
  return kept.length
    ? sum(kept.map(({ value, weight }) => value * weight)) / sum(kept.map(({ weight }) => weight))
    : centre;
}

/** Seeded values around 20, with outliers and holes. */
function noisyFrames(count, seed, holes) {
  let state = seed;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const value = () =>
    next() < holes ? Number.NaN : Math.fround(17 + 2 * (next() + next() + next()) + (next() < 0.08 ? 90 * next() : 0));
  return Array.from({ length: count }, () => Array.from({ length: PIXELS }, value));
}

it.each(["mean", "median", "sigma_clip", "winsorized", "percentile"])("%s agrees with the plain version", (method) => {
  const most = method === "sigma_clip" || method === "winsorized" ? 11 : 45;
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: most }),
      fc.integer({ min: 1, max: 1e9 }),
      fc.constantFrom(0, 0.4),
      (count, seed, holes) => {
        const frames = noisyFrames(count, seed, holes);
        const contributions = frames.map((_, i) => ({ weight: 1 + (i % 3), noise: 0.5 + 0.25 * (i % 2) }));
        combine(frames, { method }, contributions).result.forEach((value, pixel) => {
          const expected = plainCombine(
            frames.map((frame) => frame[pixel]),
            contributions,
            method,
          );
          if (Number.isNaN(expected)) expect(value).toBeNaN();
          else expect(value).toBeCloseTo(expected, 3);
        });
      },
    ),
    { seed: 7, numRuns: 40 },
  );
});

it.each(["sigma_clip", "winsorized", "linear_fit", "esd"])("%s finds the outliers among many frames", (method) => {
  const frames = noisyFrames(200, 5, 0.2);
  for (const value of combine(frames, { method }).result) expect(Math.abs(value - 20)).toBeLessThan(0.4);
});

it("gives Rosner's published limits for the ESD test", () => {
  expect([54, 50, 45].map((count) => esdLimit(count, 0.05))).toEqual(
    [3.158, 3.128, 3.085].map((limit) => expect.closeTo(limit, 1.7)),
  );
});

it("esd agrees with the plain test", () => {
  const frames = noisyFrames(40, 9, 0.1);
  const contributions = frames.map(() => ({ weight: 1, noise: 0 }));
  combine(frames, { method: "esd" }, contributions).result.forEach((value, pixel) => {
    const all = frames.map((frame) => frame[pixel]).filter(Number.isFinite);
    let [rest, kept] = [all, all];
    while (10 * (all.length - rest.length + 1) <= 3 * all.length) {
      const [mean, deviation] = meanAndDeviation(rest);
      const [furthest, ...others] = rest.toSorted((a, b) => Math.abs(b - mean) - Math.abs(a - mean));
      if (Math.abs(furthest - mean) > esdLimit(rest.length, 0.05) * deviation) kept = others;
      rest = others;
    }
    expect(value).toBeCloseTo(sum(kept) / kept.length, 3);
  });
});

it("linear fit agrees with the plain version", () => {
  const frames = noisyFrames(40, 11, 0.1);
  const contributions = frames.map(() => ({ weight: 1, noise: 0 }));
  combine(frames, { method: "linear_fit" }, contributions).result.forEach((value, pixel) => {
    let kept = frames
      .map((frame) => frame[pixel])
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    for (let before = 0; before !== kept.length; ) {
      before = kept.length;
      const ranks = kept.map((_, i) => i - (before - 1) / 2);
      const slope = sum(kept.map((each, i) => each * ranks[i])) / sum(ranks.map((rank) => rank ** 2));
      const misses = kept.map((each, i) => each - sum(kept) / before - slope * ranks[i]);
      const limit = 3 * (sum(misses.map(Math.abs)) / before + (slope * before) / 8);
      kept = kept.slice(
        misses.findIndex((miss) => miss >= -limit),
        misses.findLastIndex((miss) => miss <= limit) + 1,
      );
    }
    expect(value).toBeCloseTo(sum(kept) / kept.length, 3);
  });
});

it("uses a frame outside the sample where no other covers the pixel", () => {
  const frames = Array.from({ length: 40 }, (_, frame) => Array(PIXELS).fill(frame === 39 ? 5 : Number.NaN));
  expect(combine(frames, { method: "winsorized" })).toEqual({
    result: Array(PIXELS).fill(5),
    kept: Array(PIXELS).fill(1),
  });
});

it("sorts any number of values with the network", () => {
  fc.assert(
    fc.property(fc.array(fc.integer(), { maxLength: 70, size: "max" }), (values) => {
      const [pairs, sorted] = [sortingNetwork(values.length), [...values]];
      for (let i = 0; i < pairs.length; i += 2) {
        const [a, b] = [pairs[i], pairs[i + 1]];
        if (sorted[a] > sorted[b]) [sorted[a], sorted[b]] = [sorted[b], sorted[a]];
      }
      expect(sorted).toEqual(values.toSorted((a, b) => a - b));
    }),
    { seed: 3 },
  );
});
