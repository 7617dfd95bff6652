import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createInlineExecutor } from "../../compute/task";
import { writeFits } from "../../formats/fits-writer";
import { fromPlane, toPixel } from "../../formats/geometry/projection";
import { readWcs } from "../../formats/geometry/wcs";
import { readImage } from "../../formats/reader";
import { scratchFolder } from "../../formats/test-files";
import { coveredRectOf } from "../../frames/covered-area";
import { panelLights } from "../../frames/simulator/panels";
import { findStars } from "../../imaging/image-stars";
import { createMatcher } from "../../imaging/star-matching";
import { median } from "../../imaging/statistics";
import { applyTransform } from "../../imaging/transform";
import { photograph, wcsAt } from "../../sky/test-sky";
import { register } from "../register";
import { stack } from "../stack";
import { compareStars, makeNight, patchOf, stackNight } from "../test-nights";
import { runModule } from "../test-steps";

const SIZE = { width: 320, height: 240 };
/** Of a star's light, as `compareStars` measures it among so many. */
const CROWDED_SHARE = 0.92;

function nightOf(overrides, options = {}) {
  return makeNight({ ...SIZE, stars: 130, faintestStarAdu: 5000, lights: overrides.length, overrides, ...options });
}

/** The truth on the image's grid, which is the sky's but for a shift. */
function placedOn(image, truth) {
  const known = truth.stars.map((star) => ({ ...star, flux: star.flux[0], fwhmPx: 3, roundness: 1, significance: 50 }));
  const stars = known.sort((a, b) => b.flux - a.flux);
  const { transform } = createMatcher({ ...image, stars }, "similarity")({ ...image, stars: findStars(image) });
  return { ...truth, stars: truth.stars.map((star) => ({ ...star, ...applyTransform(transform, star) })) };
}

it("joins four panels under different skies, with their stars in place and no seam, whatever the memory", async () => {
  const overrides = panelLights(SIZE, { across: 2, down: 2, lights: 3 });
  overrides[4].satellite = true;
  const night = await nightOf(overrides, { bayer: "RGGB", rowOrder: "BOTTOM-UP" });
  const result = await stackNight(night);
  const { image, stack: step } = result;
  expect(step.metrics).toMatchObject({ frames_used: 12, panels: 4 });
  const gains = step.decisions.find(({ parameter }) => parameter === "panel_gains").value.toSorted();
  for (const [panel, gain] of gains.entries()) expect(Math.abs(gain * (1 - 0.1 * panel) - 1)).toBeLessThan(0.02);
  const covered = coveredRectOf((await readImage(step.path)).cards, image);
  expect(covered.width).toBeGreaterThan(1.75 * SIZE.width);
  expect(covered.height).toBeGreaterThan(1.75 * SIZE.height);
  const truth = placedOn(image, night.truth);
  for (const panel of [0, 1, 2, 3]) {
    const stars = truth.stars.filter(
      ({ x, y }) => Number(x > image.width / 2) + 2 * Number(y > image.height / 2) === panel,
    );
    const { fluxRatio, missPx } = compareStars(image, 1, { ...truth, stars });
    expect(fluxRatio).toBeCloseTo(CROWDED_SHARE, 1);
    expect(missPx).toBeLessThan(0.15);
  }
  expect(readdirSync(step.folder).filter((name) => name.startsWith("panel"))).toEqual([]);

  const places = [60, 200, 290, 380, 520].flatMap((x) => [60, 215, 370].map((y) => ({ x, y })));
  for (const plane of [0, 1, 2]) {
    const levels = places.map((place) => median(patchOf(result.image, plane, place, 30)));
    expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(25);
  }

  const again = await runModule(stack, { registered: result.register.path }, {}, createInlineExecutor(2 ** 20));
  expect(
    Buffer.from((await readImage(again.path)).image.data.buffer).equals(Buffer.from(result.image.data.buffer)),
  ).toBe(true);
});

it("follows a telescope that wanders and turns, and drizzles it", async () => {
  const overrides = [0, 1, 2, 3, 4, 5].map((index) => ({ dx: -55 * index, dy: 9 * index, rotationDeg: index }));
  const { image, stack: step } = await stackNight(await nightOf(overrides), { stack: { drizzle: "2x" } });
  expect(step.metrics.frames_used).toBe(6);
  expect(image.width / 2).toBeGreaterThan(SIZE.width + 270);
});

it("places panels that share no stars by their headers, and gives the mosaic their coordinates", async () => {
  const centre = { ra: 359.99, dec: 80 };
  const scale = -0.001;
  const overrides = [0, -330].map((dx) => ({
    dx,
    dy: 0,
    cards: {
      ...{ CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRVAL1: centre.ra, CRVAL2: centre.dec },
      ...{ CRPIX1: 1 + dx, CRPIX2: 1, CD1_1: scale, CD2_2: scale },
    },
  }));
  const night = await nightOf(overrides);
  const { image, register, stack: step } = await stackNight(night);
  expect(register.decisions.find(({ parameter }) => parameter === "mosaic").evidence.placed_by_wcs).toBe(1);
  const wcs = readWcs((await readImage(step.path)).cards);
  const stars = night.truth.stars
    .filter(({ x }) => x > 350)
    .map((star) => ({ ...star, ...toPixel(wcs, fromPlane(centre, { x: scale * star.x, y: scale * star.y })) }));
  expect(compareStars(image, 0, { ...night.truth, stars }).missPx).toBeLessThan(0.15);
});

it("takes one stray frame for no panel, but keeps its sky when the whole area is asked for", async () => {
  const night = await nightOf([0, 2, -3, 4, 1, -1, 3, -150].map((dx) => ({ dx, dy: 0 })));
  const { image, register } = await stackNight(night);
  expect(register.decisions).toContainEqual(expect.objectContaining({ parameter: "mosaic", value: "none" }));
  expect(image).toMatchObject(SIZE);
  const step = await runModule(stack, { registered: register.path }, { extent: "union" });
  const { image: whole, cards } = await readImage(step.path);
  expect(Math.abs(whole.width - (SIZE.width + 154))).toBeLessThan(3);
  expect(coveredRectOf(cards, whole).width).toBe(whole.width);
  const truth = placedOn(whole, night.truth);
  const added = compareStars(whole, 0, { ...truth, stars: truth.stars.filter(({ x }) => x > SIZE.width + 15) });
  expect(added.fluxRatio).toBeCloseTo(CROWDED_SHARE, 1);
});

it("keeps the key of a step that sets none of the later parameters", () => {
  expect(Object.keys(stack.identity(stack.parameters.parse({})))).not.toContain("comet");
  expect(stack.identity(stack.parameters.parse({ extent: "union" }))).toMatchObject({ extent: "union", sigma: 3 });
});

it("solves panels that have neither shared stars nor coordinates", async () => {
  const folder = scratchFolder();
  for (const dec of [40, 42])
    writeFits(
      join(folder, `light_${dec}.fits`),
      photograph(wcsAt({ ra: 305, dec }, { widthDeg: 3 }), { seed: dec }),
      [],
    );
  const { decisions } = await runModule(register, { calibrated: folder });
  expect(decisions.find(({ parameter }) => parameter === "mosaic").evidence).toMatchObject({
    panels: 2,
    placed_by_wcs: 1,
  });
});
