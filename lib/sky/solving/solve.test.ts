import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { separationDeg, toPixel, toSky } from "../../formats/geometry/projection";
import { readWcs, withWcs } from "../../formats/geometry/wcs";
import { readImage } from "../../formats/reader";
import { findObject } from "../catalogues/objects";
import { starsAround } from "../catalogues/stars";
import { pointingOf } from "../describe";
import { photograph, SIZE, wcsAt } from "../test-sky";
import { levelBayer } from "./detect";
import { hintsOf } from "./hints";
import { solveImage } from "./solve";

const BLIND = { places: [] };
const cardsOf = (values) => Object.entries(values).map(([keyword, value]) => ({ keyword, value }));

function worstMissPx(truth, found) {
  const points = [60, 300, 540].flatMap((x) => [40, 200, 360].map((y) => ({ x, y })));
  return Math.max(
    ...points.map((point) => {
      const { x, y } = toPixel(truth, toSky(found, point));
      return Math.hypot(x - point.x, y - point.y);
    }),
  );
}

it.each([
  ["the north pole", 10, 89.9, { widthDeg: 2, turnDeg: 70 }],
  ["right ascension 0", 0.1, -20, { widthDeg: 1.5, turnDeg: 200, mirrored: true }],
  ["a galactic pole", 192.86, 27.13, { widthDeg: 1.2, turnDeg: 15 }],
  ["half a degree of Cygnus", 305.5, 40.2, { widthDeg: 0.6, turnDeg: 300 }],
  ["40° of Orion", 84, -1, { widthDeg: 40, turnDeg: 130, mirrored: true }],
])("solves %s with no hint", (_, ra, dec, framing) => {
  const truth = wcsAt({ ra, dec }, framing);
  const solved = solveImage(photograph(truth), BLIND);
  expect(worstMissPx(truth, solved.wcs)).toBeLessThan(0.15);
  expect(pointingOf(solved).mirrored).toBe(Boolean(framing.mirrored));
  expect(solved.wcs.sip).toEqual([]);
  if (dec < 89) expect(pointingOf(solved).rotation).toBeCloseTo(framing.turnDeg, 1);
});

it("fits a lens's distortion, and keeps it through a header", () => {
  const truth = wcsAt({ ra: 280, dec: 35 }, { widthDeg: 20, turnDeg: 40, barrel: 0.02 });
  const { wcs } = solveImage(photograph(truth), BLIND);
  expect(worstMissPx({ ...truth, sip: [] }, truth)).toBeGreaterThan(3);
  expect(worstMissPx(truth, readWcs(withWcs([], wcs)))).toBeLessThan(0.15);
});

it("is not misled by a wrong WCS, pointing, name and focal length", () => {
  const truth = wcsAt({ ra: 120, dec: -40 }, { widthDeg: 1.5 });
  const wrong = cardsOf({ OBJCTRA: "01 00 00", OBJCTDEC: "+10 00 00", OBJECT: "M 13", FOCALLEN: 2000, XPIXSZ: 3 });
  const hints = hintsOf(withWcs(wrong, wcsAt({ ra: 50, dec: 5 }, { widthDeg: 3 })), SIZE);
  expect(hints.places).toHaveLength(3);
  const solved = solveImage(photograph(truth), hints);
  expect(solved.method).toBe("blind");
  expect(worstMissPx(truth, solved.wcs)).toBeLessThan(0.15);
});

it("confirms a right WCS, and mends one that is a little off", () => {
  const truth = wcsAt({ ra: 120, dec: -40 }, { widthDeg: 1.5 });
  const image = photograph(truth);
  expect(solveImage(image, { ...BLIND, wcs: truth })).toMatchObject({ method: "header", wcs: truth });
  const mended = solveImage(image, { ...BLIND, wcs: { ...truth, reference: { x: 302, y: 198 } } });
  expect(worstMissPx(truth, mended.wcs)).toBeLessThan(0.15);
});

it("finds a field too small for the index near its hint", () => {
  const truth = wcsAt({ ra: 161.2, dec: -59.7 }, { widthDeg: 0.18, turnDeg: 50, mirrored: true });
  const image = photograph(truth, { invented: 30 });
  expect(solveImage(image, BLIND).wcs).toBeUndefined();
  const solved = solveImage(image, { places: [{ ra: 161.25, dec: -59.68 }], scaleArcsec: 1.15 });
  expect(worstMissPx(truth, solved.wcs)).toBeLessThan(0.3);
});

it("solves no invented field, and knows that its header is wrong", () => {
  const wcs = wcsAt({ ra: 300, dec: 35 }, { widthDeg: 1 });
  const outcome = solveImage(photograph(undefined), { wcs, places: [wcs.centre], scaleArcsec: 6 });
  expect(outcome).toMatchObject({ reason: expect.stringContaining("match no place"), contradicts: true });
  expect(solveImage(photograph(undefined, { invented: 0 }), BLIND).reason).toContain("shows 0 stars");
});

it("reads a pointing in hours or degrees, and an object by any of its names", () => {
  const placeOf = (values) => hintsOf(cardsOf(values), SIZE).places[0];
  expect(placeOf({ OBJCTRA: "05 30 00", OBJCTDEC: "-00 30 00" })).toEqual({ ra: 82.5, dec: -0.5 });
  expect(placeOf({ RA: 82.5, DEC: -0.5 })).toEqual({ ra: 82.5, dec: -0.5 });
  expect(placeOf({ RA: "unknown", DEC: 400, OBJECT: "constructor" })).toBeUndefined();
  for (const name of ["m31", "Messier 31", "NGC 0224", "the Andromeda Galaxy", "andromeda", "M31 Panel 2"])
    expect(findObject(name).names[0]).toBe("M 31");
});

it("has Sirius where it is, with its brightness", () => {
  const [sirius] = starsAround(findObject("Sirius"), 1, 1);
  expect(3600 * separationDeg(sirius, { ra: 101.28716, dec: -16.71612 })).toBeLessThan(1);
  expect(sirius.magnitude).toBeLessThan(-1);
});

const DATA = process.env.NOXARA_TEST_DATA;

describe.skipIf(!DATA)("real frames, which need NOXARA_TEST_DATA", () => {
  it.each([
    ["m94-seestar", "212046", 192.7779, 41.1172, 2.376],
    ["iris-seestar", "023420", 315.4554, 68.1691, 2.373],
    ["wide-fields", "Azi-45", 172.3863, 57.6446, 40.31],
  ])("puts %s where astrometry.net does", async (name, part, ra, dec, scale) => {
    const folder = join(DATA, "data", name);
    const { image } = await readImage(
      join(
        folder,
        readdirSync(folder).find((file) => file.includes(part)),
      ),
    );
    const found = pointingOf(solveImage(levelBayer(image), BLIND));
    expect((3600 * separationDeg(found, { ra, dec })) / scale).toBeLessThan(3);
    expect(found.mirrored).toBe(false);
  });
});
