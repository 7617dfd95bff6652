import { expect, it } from "vitest";
import { Random } from "../../frames/simulator/random";
import { forecastGain, growthOf } from "../outlook";
import { judgeNights } from "./judge";

const START_MS = Date.UTC(2025, 0, 15, 21);

function night(count, change = () => ({}), seed = 1) {
  const random = new Random(seed, "lights");
  const near = (value, spread) => value * Math.exp(spread * random.normal());
  return Array.from({ length: count }, (_, at) => ({
    path: `light_${at}.fits`,
    timeMs: START_MS + 65_000 * at,
    exposureSeconds: 60,
    stars: 200,
    fwhmPx: near(3, 0.05),
    roundness: near(0.92, 0.015),
    sky: near(0.01, 0.03),
    noise: near(4e-4, 0.02),
    hasOffset: false,
    brightness: near(1, 0.02),
    place: { x: random.uniform(-8, 8), y: random.uniform(-8, 8) },
    turnDeg: 0,
    weight: 1,
    ...change(at),
  }));
}

/** The indices of each fault's lights, by its kind. */
function faultsOf(lights, patternShare?) {
  const verdicts = judgeNights(lights, patternShare).flatMap((part) => Object.entries(part.verdicts));
  return Object.fromEntries(
    verdicts
      .filter(([, { verdict }]) => verdict === "found")
      .map(([kind, { frames }]) => [kind, frames.map((path) => Number(/\d+/.exec(path)[0]))]),
  );
}

it("finds nothing in sound nights, however long, nor at any moment while one is being taken", () => {
  for (const count of [30, 100, 1000]) expect(faultsOf(night(count, undefined, count))).toEqual({});
  const lights = night(25);
  for (let count = 0; count <= lights.length; count++) expect(faultsOf(lights.slice(0, count))).toEqual({});
});

it("cannot tell from two lights", () => {
  const [{ verdicts }] = judgeNights(night(2));
  expect([verdicts.cloud.verdict, verdicts.focus_drift.verdict, verdicts.no_dither.verdict]).toEqual(
    Array(3).fill("unknown"),
  );
});

it("tells a sinking target from dew, and dew from cloud that comes to stay", () => {
  const fading = (loss, more = () => ({})) =>
    night(20, (at) => ({ brightness: 1 - (loss * Math.max(0, at - 9)) / 10, ...more(at) }));
  expect(faultsOf(fading(0.25))).toEqual({});
  expect(Object.keys(faultsOf(fading(0.6)))).toEqual(["dew"]);
  expect(Object.keys(faultsOf(fading(0.6, (at) => ({ sky: 0.01 + 0.001 * Math.max(0, at - 9) }))))).toEqual(["cloud"]);
  expect(faultsOf(night(20, (at) => at > 15 && { brightness: 0.4 }))).toEqual({ cloud: [16, 17, 18, 19] });
});

it("takes a starless light for cloud, and an unaligned one with trails for trailing", () => {
  const unaligned = { brightness: Number.NaN, place: { x: Number.NaN, y: Number.NaN }, weight: 0 };
  const changes = {
    3: { ...unaligned, stars: 0, fwhmPx: Number.NaN, roundness: Number.NaN },
    7: { ...unaligned, stars: 20, roundness: 0.2 },
  };
  expect(faultsOf(night(12, (at) => changes[at]))).toEqual({ cloud: [3], trailing: [7] });
});

it("finds focus that drifts until it is put right, and does not take a gust for that", () => {
  const drifting = faultsOf(night(24, (at) => at > 6 && at < 16 && { fwhmPx: 3 + 0.3 * (at - 6) }));
  expect(Object.keys(drifting)).toEqual(["focus_drift"]);
  expect(drifting.focus_drift).toEqual(expect.arrayContaining([10, 11, 12, 13, 14, 15]));
  expect(faultsOf(night(24, (at) => [5, 6, 14].includes(at) && { fwhmPx: 5.5 }))).toEqual({ wind: [5, 6, 14] });
});

it("finds a slow drift of focus under restless seeing", () => {
  const lights = night(20, (at) => ({ fwhmPx: 3 * (1 + 0.025 * at) * (at % 2 ? 1.1 : 0.9) }));
  const { focus_drift, ...others } = faultsOf(lights);
  expect([focus_drift.includes(2), focus_drift.includes(19), others]).toEqual([false, true, {}]);
});

it("sees the sky brighten by its noise where the camera's offset hides it", () => {
  const lights = night(12, (at) => ({ hasOffset: true, sky: at > 8 ? 0.052 : 0.05, ...(at > 8 && { noise: 7e-4 }) }));
  expect(faultsOf(lights)).toEqual({ moonrise: [9, 10, 11] });
});

it("passes over a nearly black sky that doubles and adds no noise", () => {
  expect(faultsOf(night(12, (at) => ({ sky: at > 8 ? 4e-5 : 2e-5 })))).toEqual({});
});

it("counts neither a meridian flip nor a slow creep as a dither, and takes one in five frames as enough", () => {
  const flipped = night(20, (at) => (at < 10 ? { place: { x: 0, y: 0 } } : { place: { x: 30, y: 9 }, turnDeg: 180 }));
  expect(Object.keys(faultsOf(flipped, 0.1))).toEqual(["no_dither"]);
  const creeping = night(20, (at) => ({ place: { x: at, y: 0 } }));
  expect(Object.keys(faultsOf(creeping, 0.1))).toEqual(["no_dither", "walking_noise"]);
  expect(Object.keys(faultsOf(creeping, 0))).toEqual(["no_dither"]);
  expect(faultsOf(night(20, (at) => ({ place: { x: 9 * Math.floor(at / 5), y: 0 } })))).toEqual({});
});

it("compares no light with one of another night or exposure", () => {
  const later = (at) =>
    at >= 8 && { timeMs: START_MS + 86_400_000 + 65_000 * at, brightness: 0.5, sky: 0.04, fwhmPx: 5 };
  expect(judgeNights(night(16, later)).map(({ label }) => label)).toEqual(["2025-01-15", "2025-01-16"]);
  expect(faultsOf(night(16, later))).toEqual({});
  expect(
    faultsOf(night(16, (at) => at % 2 && { exposureSeconds: 5, brightness: 0.08, noise: 2e-4, stars: 30 })),
  ).toEqual({});
});

it("goes by the names where the headers give no time or exposure", () => {
  const lights = night(12, (at) => ({
    timeMs: Number.NaN,
    exposureSeconds: Number.NaN,
    ...(at === 10 && { brightness: 0.5 }),
  }));
  const [{ verdicts }] = judgeNights(lights.toReversed());
  expect(verdicts.cloud.summary).toContain("at frame 11");
  expect(JSON.stringify(verdicts)).not.toContain("NaN");
});

it("grows the signal with the root of the count, and less under a pattern that never moves", () => {
  expect(growthOf(night(16), 0.1).at(-1)).toBeCloseTo(4, 1);
  expect(forecastGain(night(16), 0.1, 4)).toBe(2);
  const still = night(16, () => ({ place: { x: 0, y: 0 } }));
  expect(forecastGain(still, 0.1, 4)).toBeCloseTo(Math.sqrt((0.9 / 16 + 0.1) / (0.9 / 64 + 0.1)));
});
