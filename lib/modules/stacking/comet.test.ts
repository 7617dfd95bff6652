import { expect, it } from "vitest";
import { readImage } from "../../formats/reader";
import { namesMover } from "../../frames/comet/names";
import { comaAt } from "../../frames/simulator/comet";
import { median } from "../../imaging/statistics";
import { stack } from "../stack";
import { compareStars, makeNight, patchOf, stackNight } from "../test-nights";
import { runModule } from "../test-steps";

const COMET = { x: 110, y: 190, dx: 9, dy: -3, peakAdu: 2500, corePx: 2 };
const NIGHT = { stars: 50, faintestStarAdu: 6000, lights: 6, comet: COMET };

function decisionIn({ decisions }) {
  return decisions.find(({ parameter }) => parameter === "comet");
}

/** The comet's light over what it should be, this far ahead of the middle of its track. */
function lightAhead(image, first, distancePx) {
  const comet = { ...first, x: first.x + 2.5 * first.dx, y: first.y + 2.5 * first.dy };
  const share = distancePx / Math.hypot(comet.dx, comet.dy);
  const place = { x: Math.round(comet.x + share * comet.dx), y: Math.round(comet.y + share * comet.dy) };
  const sky = median(patchOf(image, 0, { x: 270, y: 200 }, 25));
  const reach = distancePx === 0 ? 0 : 2;
  return (
    median(patchOf(image, 0, place, reach)) - sky - comaAt(comet, Math.hypot(place.x - comet.x, place.y - comet.y))
  );
}

it("notices a comet by its motion, and shows it whole among sharp stars, unless it is turned off", async () => {
  const night = await makeNight(NIGHT);
  const { image, register, stack: step } = await stackNight(night);
  expect(decisionIn(step)).toMatchObject({ value: "always", evidence: { travel_px: expect.closeTo(47.4, 0) } });
  expect(Math.abs(lightAhead(image, COMET, 0))).toBeLessThan(0.08 * COMET.peakAdu);
  for (const distance of [-50, -25, 35, 60]) expect(Math.abs(lightAhead(image, COMET, distance))).toBeLessThan(20);
  const { fluxRatio, missPx } = compareStars(image, 0, night.truth);
  expect(Math.abs(fluxRatio - 1)).toBeLessThan(0.07);
  expect(missPx).toBeLessThan(0.1);

  const plain = await runModule(stack, { registered: register.path }, { comet: "none" });
  expect(lightAhead((await readImage(plain.path)).image, COMET, 0)).toBeLessThan(-0.7 * COMET.peakAdu);
});

it("follows two rough marks, and says what is wrong with others", async () => {
  const marked = { stack: { comet_marks: "light_001.fits 113 188; light_003.fits 126 187" } };
  const { register, stack: step } = await stackNight(await makeNight({ ...NIGHT, lights: 3 }), marked);
  const { evidence } = decisionIn(step);
  expect(evidence).toMatchObject({ marks: 2, x_px: expect.closeTo(119, 0), travel_px: expect.closeTo(19, 0) });
  for (const [comet_marks, message] of [
    ["light_001.fits 110 130", /two frames/],
    ["light_001.fits 110 130; gone.fits 1 1", /gone.fits is not among/],
    ["light_001.fits 110 130; light_002.fits 900 1", /outside light_002.fits/],
    ["here", /expected marks/],
  ])
    await expect(runModule(stack, { registered: register.path }, { comet_marks })).rejects.toThrow(message);
});

it("finds a named comet that is only a glow, as it passes a bright star", async () => {
  const comet = { ...COMET, y: 130, peakAdu: 150, corePx: 30 };
  const { stack: step } = await stackNight(await makeNight({ ...NIGHT, comet, object: "12P/Pons-Brooks" }));
  expect(decisionIn(step).reason).toContain("glow");
  expect(Math.abs(step.metrics.comet_travel_px - 47.4)).toBeLessThan(8);
});

it("takes no hot pixel of a drifting night for the comet that it names, and warns", async () => {
  const overrides = [0, 1, 2, 3, 4, 5].map((index) => ({ dx: 4 * index, dy: 2 * index }));
  const night = await makeNight({ ...NIGHT, comet: null, object: "C/2023 A3", hotPixels: 200, overrides });
  const { stack: step } = await stackNight(night);
  expect(decisionIn(step)).toBeUndefined();
  expect(step.warnings).toEqual([expect.stringContaining("C/2023 A3 is a moving object, but nothing was found")]);
});

it("knows the names of comets and asteroids from those of fixed objects", () => {
  const moving = ["C/2022 E3 (ZTF)", "C2023A3", "12P", "3I/ATLAS", "Comet Lemmon", "1992 JB", "(433) Eros"];
  const fixed = ["M 31", "C 14", "C2020", "3C 273", "IC 2118", "SN 2023ixf", "Cometary globule", "47 Tuc", null];
  expect([...moving, ...fixed].filter(namesMover)).toEqual(moving);
});
