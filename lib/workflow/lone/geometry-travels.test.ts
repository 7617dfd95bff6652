import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { writeFits } from "../../formats/fits-writer";
import { flipRows, readHeader, readImage } from "../../formats/reader";
import { scratchFolder } from "../../formats/test-files";
import { coveredRectOf } from "../../frames/covered-area";
import { crop } from "../../modules/crop";
import { exportPicture } from "../../modules/export";
import { resize } from "../../modules/resize";
import { finish, imageOf } from "../../modules/test-images";
import { makeNight, stackNight } from "../../modules/test-nights";
import { runModule } from "../../modules/test-steps";
import { convertFile } from "./convert-file";

const cardsOf = (values) => Object.entries(values).map(([keyword, value]) => ({ keyword, value }));
const SKY = {
  CTYPE1: "RA---TAN-SIP",
  CTYPE2: "DEC--TAN-SIP",
  CRVAL1: 83.8,
  CRVAL2: -5.4,
  CRPIX1: 140.3,
  CRPIX2: 180.6,
};
const SIP = {
  A_ORDER: 3,
  B_ORDER: 3,
  A_2_0: 2e-4,
  A_1_1: -1e-4,
  A_1_2: 8e-7,
  B_0_2: 1.5e-4,
  B_2_0: -9e-5,
  B_3_0: -7e-7,
};
const MATRICES = [
  { CD1_1: -4e-4, CD1_2: 3e-4, CD2_1: 3e-4, CD2_2: 4e-4 },
  { CDELT1: -5e-4, CDELT2: 5e-4, CROTA2: 31 },
  { CDELT1: -1e-3, CDELT2: 1e-3, PC1_1: 0.4, PC1_2: 0.3, PC2_1: -0.3, PC2_2: 0.4 },
];

/** The standard's own steps, from a stored pixel to degrees on the plane of projection. */
function onSky(cards, { x, y }) {
  const get = (name, usual = 0) => cards.findLast(({ keyword }) => keyword === name)?.value ?? usual;
  const [u, v] = [x + 1 - get("CRPIX1"), y + 1 - get("CRPIX2")];
  const bend = (name) => {
    let total = 0;
    for (let p = 0; p <= 3; p++) for (let q = 0; p + q <= 3; q++) total += get(`${name}_${p}_${q}`) * u ** p * v ** q;
    return total;
  };
  const [turn, one, two] = [(get("CROTA2") * Math.PI) / 180, get("CDELT1"), get("CDELT2")];
  const pc = [Math.cos(turn), (-two / one) * Math.sin(turn), (one / two) * Math.sin(turn), Math.cos(turn)];
  const [a, b, c, d] = ["1_1", "1_2", "2_1", "2_2"].map((ij, i) =>
    get(`CD${ij}`, (i < 2 ? one : two) * get(`PC${ij}`, pc[i])),
  );
  return {
    x: a * (u + bend("A")) + b * (v + bend("B")),
    y: c * (u + bend("A")) + d * (v + bend("B")),
    scale: Math.sqrt(Math.abs(a * d - b * c)),
  };
}

/** The centroid of each blob that lies clear of the edges. */
function blobsOf({ width, height, data }) {
  const seen = new Set();
  return [...data.keys()].flatMap((start) => {
    if (seen.has(start) || !(data[start] > 0.3)) return [];
    const members = new Set([start]);
    for (const at of members)
      for (const next of [at - 1, at + 1, at - width, at + width]) if (data[next] > 0.004) members.add(next);
    const pixels = [...members].map((at) => ({ x: at % width, y: Math.floor(at / width), weight: data[at] - 0.004 }));
    for (const at of members) seen.add(at);
    if (pixels.some(({ x, y }) => Math.min(x, y, width - 1 - x, height - 1 - y) < 2)) return [];
    const mean = (axis) =>
      pixels.reduce((total, each) => total + each[axis] * each.weight, 0) /
      pixels.reduce((total, { weight }) => total + weight, 0);
    return { x: mean("x"), y: mean("y") };
  });
}

const STARS = Array.from({ length: 81 }, (_, i) => ({
  x: 20.3 + 40.07 * (i % 9),
  y: 19.6 + 39.91 * Math.floor(i / 9),
}));
const FIELD = imageOf({ width: 361, height: 358 }, 1, (x, y) => {
  const star = STARS[Math.min(8, Math.floor(y / 40)) * 9 + Math.min(8, Math.floor(x / 40))];
  return 1e-4 + 0.9 * Math.exp(-((x - star.x) ** 2 + (y - star.y) ** 2) / 32);
});

const percent = fc.integer({ min: 0, max: 9 });
const change = fc.oneof(
  fc.record({ left: percent, top: percent, right: percent, bottom: percent }),
  fc.record({ rotate: fc.oneof(fc.constantFrom(90, 180, 270, -90), fc.integer({ min: -180, max: 270 })) }),
  fc.record({ flip: fc.constantFrom("horizontal", "vertical"), rotate: fc.constantFrom(0, 0, 90, 7) }),
  fc.record({ bin: fc.constant(2) }),
  fc.record({ zoom: fc.double({ min: 0.7, max: 1.4, noNaN: true }) }),
  fc.record({ format: fc.constantFrom("xisf", "fits", "export") }),
);
const keepsStars = (changes) =>
  changes.filter(({ bin, zoom }) => bin || zoom < 1).length <= 2 && changes.filter(({ bin }) => bin).length < 2;

it("keeps every star's place on the sky through any chain of crops, turns, flips, bins, resizes and formats", async () => {
  let checked = 0;
  const chains = fc.array(change, { minLength: 1, maxLength: 4 }).filter(keepsStars);
  const property = fc.asyncProperty(
    chains,
    fc.constantFrom(...MATRICES),
    fc.boolean(),
    async (changes, matrix, isBottomUp) => {
      const cards = cardsOf({ ...SKY, ...SIP, ...matrix, XPIXSZ: 3.76, YPIXSZ: 3.76 });
      let path = join(scratchFolder(), "solved.fits");
      writeFits(path, FIELD, cards, { rowOrder: isBottomUp ? "BOTTOM-UP" : "TOP-DOWN" });
      for (const { zoom, format, ...given } of changes) {
        const [from, { width, height }] = [{ image: path }, await readHeader(path)];
        if (format === "export") path = (await runModule(exportPicture, from, { format: "fits" })).path;
        else if (format) {
          path = join(scratchFolder(), `converted.${format}`);
          await convertFile(from.image, path);
        } else if (zoom)
          path = (
            await runModule(resize, from, { long_side: Math.max(64, Math.round(zoom * Math.max(width, height))) })
          ).path;
        else path = (await runModule(crop, from, { left: 0, top: 0, right: 0, bottom: 0, ...given })).path;
      }
      const [{ image }, header] = [await readImage(path), await readHeader(path)];
      if (header.rowOrder === "BOTTOM-UP") flipRows(image.data, image.width);
      const truth = STARS.map((star) => onSky(cards, star));
      for (const found of blobsOf(image).map((blob) => onSky(header.cards, blob))) {
        const missDeg = Math.min(...truth.map(({ x, y }) => Math.hypot(x - found.x, y - found.y)));
        expect(missDeg / Math.min(found.scale, truth[0].scale)).toBeLessThan(0.1);
        const pixelSize = header.cards.find(({ keyword }) => keyword === "XPIXSZ").value;
        expect(pixelSize / 3.76 / (found.scale / truth[0].scale)).toBeCloseTo(1, 1);
        checked++;
      }
    },
  );
  await fc.assert(property, { seed: 14, numRuns: 40 });
  expect(checked).toBeGreaterThan(1000);
});

it("carries the covered area through a crop and a turn, and drops a scanned plate's own solution", async () => {
  const cards = cardsOf({ COVERSEC: "[41:361,1:300]", AMDX1: 67, CNPIX1: 12, XPIXSZ: 2, YPIXSZ: 3 });
  const turned = await finish(crop, FIELD, { left: 0, top: 0, right: 0, bottom: 0, rotate: 90 }, cards);
  expect(coveredRectOf(turned.cards, turned.image)).toEqual({ x: 58, y: 40, width: 300, height: 321 });
  const rest = turned.cards.filter(({ keyword }) => !/^(COVERSEC|FIELD[XY]|HISTORY)$/.test(keyword));
  expect(rest.map(({ keyword, value }) => [keyword, value])).toEqual([
    ["XPIXSZ", 3],
    ["YPIXSZ", 2],
  ]);
});

it.each([
  ["the reference", 2, "TOP-DOWN", "none"],
  ["the reference, stored bottom-up and drizzled", 2, "BOTTOM-UP", "2x"],
  ["the only frame that has one", 1, "TOP-DOWN", "none"],
])("gives a stack the header of its reference, and the WCS of %s", async (_, solved, rowOrder, drizzle) => {
  const poses = [
    { dx: 0, dy: 0 },
    { dx: 5, dy: -3 },
    { dx: -4, dy: 6 },
  ];
  const solution = { ...SKY, ...SIP, ...MATRICES[0] };
  const overrides = poses.map((pose, i) => ({
    ...pose,
    cards: { OBSERVER: `frame ${i}`, ...(i === solved && solution) },
  }));
  const night = await makeNight({ lights: 3, rowOrder, overrides: { ...overrides } });
  const reference = night.truth.lights[2].path.split(/[\\/]/).at(-1);
  const { stack } = await stackNight(night, { register: { reference }, stack: { drizzle } });
  const { cards } = await readHeader(stack.path);
  expect(cards.find(({ keyword }) => keyword === "OBSERVER").value).toBe("frame 2");
  const [star, scale] = [{ x: 60, y: 50 }, drizzle === "2x" ? 2 : 1];
  const y = star.y + poses[solved].dy;
  const truth = onSky(cardsOf(solution), { x: star.x + poses[solved].dx, y: rowOrder === "TOP-DOWN" ? y : 239 - y });
  const inStack = (at) => (at + 0.5) * scale - 0.5;
  const found = onSky(cards, { x: inStack(star.x + poses[2].dx), y: inStack(star.y + poses[2].dy) });
  expect(Math.hypot(found.x - truth.x, found.y - truth.y) / truth.scale).toBeLessThan(0.1);
});
