import { expect, it } from "vitest";
import { writeFits } from "../formats/fits-writer";
import { readImage } from "../formats/reader";
import { findStars, starFlux, typicalFwhmPx } from "../imaging/image-stars";
import { measureLevel, median, sum } from "../imaging/statistics";
import { stack } from "./stack";
import { valueAt } from "./test-images";
import { compareStars, makeNight, stackNight } from "./test-nights";
import { runModule } from "./test-steps";

const restack = async ({ register }, given) =>
  (await readImage((await runModule(stack, { registered: register.path }, given)).path)).image;

it.each([
  [null, 16],
  ["GRBG", 24],
])("2× drizzle gives smaller stars with their flux, and no satellite: %s", async (bayer, lights) => {
  const night = await makeNight({
    width: 240,
    height: 200,
    bayer,
    lights,
    stars: 40,
    faintestStarAdu: 8000,
    fwhmPx: 1.5,
    meridianFlipAt: 9,
    satelliteAt: 3,
  });
  const plain = await stackNight(night);
  expect(plain.stack.decisions.map(({ value }) => value)).toContain("drizzle 2x");
  const fine = await restack(plain, { drizzle: "2x" });
  expect([fine.width, fine.height, fine.planes]).toEqual([480, 400, bayer ? 3 : 1]);
  expect(typicalFwhmPx(findStars(fine)) / 2).toBeLessThan(0.99 * typicalFwhmPx(findStars(plain.image)));

  const plane = fine.planes >> 1;
  const stars = night.truth.stars.filter(({ flux }) => flux[plane] < 8e4);
  const doubled = ({ x, y }) => ({ x: 2 * x + 0.5, y: 2 * y + 0.5 });
  const ratios = stars.map((star) => (65535 * starFlux(fine, plane, doubled(star), 12)) / 4 / star.flux[plane]);
  expect(Math.abs(median(ratios) - 1)).toBeLessThan(0.01);
  const unrejected = await restack(plain, { drizzle: "2x", method: "mean" });
  const { sigma } = measureLevel(fine.data.subarray(0, 480 * 400));
  expect(unrejected.data.filter((value, i) => value - fine.data[i] > 3 * sigma).length).toBeGreaterThan(300);
});

it("removes the whole of a wide, faint trail from five frames", async () => {
  const night = await makeNight({ lights: 5, stars: 30, overrides: { 2: { dx: 0, dy: 0 } } });
  const { path } = night.truth.lights[2];
  const { image, cards } = await readImage(path);
  const offTrack = (i) => Math.floor(i / 320) - 60 - 0.3 * (i % 320);
  // It peaks at 2.5σ, below what any rejection of single pixels would take.
  writeFits(
    path,
    { ...image, data: image.data.map((value, i) => value + (62 / 65535) * Math.exp(-((offTrack(i) / 3.5) ** 2))) },
    cards,
  );
  const result = await stackNight(night);
  function trailSigma(stacked) {
    const along = (shift) =>
      median(
        Array.from(
          { length: 280 },
          (_, i) => sum([-1, 0, 1].map((dy) => valueAt(stacked, { x: i + 20, y: 66 + 0.3 * i + shift + dy }))) / 3,
        ),
      );
    return (along(0) - (along(-15) + along(15)) / 2) / measureLevel(stacked.data).sigma;
  }
  expect(trailSigma(await restack(result, { remove_trails: false }))).toBeGreaterThan(0.6);
  expect(Math.abs(trailSigma(result.image))).toBeLessThan(0.25);
});

it.each(["RGGB", "GBRG"])("keeps stars in place, at their brightness and colour, through RCD: %s", async (bayer) => {
  const night = await makeNight({ bayer, lights: 3, stars: 50, faintestStarAdu: 15000 });
  const { image } = await stackNight(night, { calibrate: { demosaic: "rcd" } });
  expect(image.data.every(Number.isFinite)).toBe(true);
  for (const plane of [0, 1, 2]) {
    const { fluxRatio, missPx } = compareStars(image, plane, night.truth);
    expect(Math.abs(fluxRatio - 0.965)).toBeLessThan(0.05);
    expect(missPx).toBeLessThan(0.12);
  }
});
