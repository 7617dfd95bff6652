import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import sharp from "sharp";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { UNMOVED } from "../../formats/geometry/affine";
import { fromPlane, isMirrored, rotationAt, separationDeg, toPixel, toSky } from "../../formats/geometry/projection";
import { readWcs, withWcs } from "../../formats/geometry/wcs";
import { readImage } from "../../formats/reader";
import { Random } from "../../frames/simulator/random";
import { findObject } from "../../sky/catalogues/objects";
import { layOut } from "../../sky/chart/layout";
import { objectAt } from "../../sky/chart/pointing";
import { ellipseOf, middleOf } from "../../sky/field";
import { photograph, SIZE, wcsAt } from "../../sky/test-sky";
import { annotate } from "../annotate";
import { background } from "../background";
import { colorCalibrate } from "../color-calibrate";
import { crop } from "../crop";
import { exportPicture } from "../export";
import { solve } from "../solve";
import { finish, imageOf, SKY, saved, valueAt } from "../test-images";
import { runModule } from "../test-steps";
import { locate } from "./locate";

const cardsOf = (values) => Object.entries(values).map(([keyword, value]) => ({ keyword, value }));
const decisionOf = ({ decisions }, name) => decisions.find(({ parameter }) => parameter === name);
const andromeda = wcsAt(findObject("M 31"), { widthDeg: 4, turnDeg: 30, mirrored: true });
const picture = photograph(andromeda, { gains: [0.6, 1, 0.8], invented: 500 });
const solvedCards = withWcs([], andromeda);

afterEach(() => vi.unstubAllEnvs());

it("solves, names the object, measures the focal length and warns of the mirror", async () => {
  const step = await finish(solve, picture, {}, cardsOf({ XPIXSZ: 12, FOCALLEN: 130 }));
  expect(step.image.data.every((value, at) => value === picture.data[at])).toBe(true);
  expect(
    3600 * separationDeg(toSky(readWcs(step.cards), { x: 0, y: 0 }), toSky(andromeda, { x: 0, y: 0 })),
  ).toBeLessThan(3);
  expect(step.metrics).toMatchObject({ object: "M 31 (Andromeda Galaxy)", focal_length_mm: 103.1, mirrored: true });
  expect(step.warnings).toEqual([expect.stringContaining("mirror image")]);
});

it("goes on with a note where it cannot solve, and the later steps say what they did without", async () => {
  const step = await finish(solve, photograph(undefined, { gains: [1, 1, 1], invented: 25 }));
  expect([step.metrics.solved, step.warnings, readWcs(step.cards)]).toEqual([false, [], undefined]);
  const balanced = await finish(colorCalibrate, step.image, { method: "catalogue" });
  expect(decisionOf(balanced, "method")).toMatchObject({
    value: "stars",
    reason: expect.stringContaining("no position"),
  });
  expect(decisionOf(await runModule(annotate, { image: step.path }), "labels").value).toBe("none");
  expect((await finish(crop, step.image, { north_up: true, object: "M 32" })).warnings).toHaveLength(2);
});

it("makes a Sun-like star white in a reddened field, where the typical star misleads", async () => {
  const { metrics, folder } = await finish(colorCalibrate, picture, { method: "catalogue" }, solvedCards);
  expect(Math.abs(metrics.red_gain * 0.6 - 1)).toBeLessThan(0.015);
  expect(Math.abs(metrics.blue_gain * 0.8 - 1)).toBeLessThan(0.015);
  expect(JSON.parse(readFileSync(join(folder, "plot.json"), "utf8")).series[0].points.length).toBeGreaterThan(50);
  const narrow = await finish(colorCalibrate, picture, { method: "catalogue" }, [
    ...solvedCards,
    ...cardsOf({ FILTER: "L-eXtreme" }),
  ]);
  expect(decisionOf(narrow, "method").reason).toContain("Narrowband");
  expect(narrow.metrics.red_gain * 0.6).toBeLessThan(0.95);
});

it("puts north up and east left, and crops to an object by its name", async () => {
  const upright = await finish(crop, picture, { north_up: true }, solvedCards);
  const wcs = readWcs(upright.cards);
  expect(isMirrored(wcs)).toBe(false);
  expect(Math.cos((rotationAt(wcs, middleOf(upright.image)) * Math.PI) / 180)).toBeCloseTo(1, 6);
  const close = await finish(crop, picture, { object: "m32" }, solvedCards);
  const [at, middle] = [toPixel(readWcs(close.cards), findObject("M 32")), middleOf(close.image)];
  expect(close.image.width).toBeLessThan(300);
  expect(Math.hypot(at.x - middle.x, at.y - middle.y)).toBeLessThan(1.5);
  expect((await finish(crop, picture, { object: "M 42" }, solvedCards)).warnings[0]).toContain("lies outside");
  expect(() => crop.parameters.parse({ object: "Planet Nine" })).toThrow("expected a Messier");
});

it("keeps a smooth catalogued galaxy at the edge, which would pass for glow", async () => {
  const wcs = { ...wcsAt(findObject("M 33"), { widthDeg: 2.5 }), reference: { x: 20, y: 200 } };
  const { x, y, minor } = ellipseOf(findObject("M 33"), wcs);
  const random = new Random(1, "noise");
  const image = imageOf(
    SIZE,
    1,
    (u, v) => SKY + 1e-4 * random.normal() + 1e-3 * Math.exp(-((u - x) ** 2 + (v - y) ** 2) / (0.4 * minor ** 2)),
  );
  for (const method of ["glow", "spline"]) {
    const kept = async (avoid_objects) => {
      const { image: flat } = await finish(background, image, { method, avoid_objects }, withWcs([], wcs));
      const meanAt = (column) =>
        [-3, -2, -1, 0, 1, 2, 3].reduce((total, i) => total + valueAt(flat, { x: column, y: y + i }) / 7, 0);
      return (meanAt(x) - meanAt(400)) / 1e-3;
    };
    expect(await kept(true)).toBeGreaterThan(0.8);
    if (method === "spline") expect(await kept(false)).toBeLessThan(0.6);
  }
});

it("labels a crowded field with no two labels touching, at any zoom, and says where each object is", async () => {
  const wcs = wcsAt(findObject("M 86"), { widthDeg: 4 });
  const step = await runModule(annotate, { image: saved(photograph(wcs), withWcs([], wcs)) });
  const { chart } = JSON.parse(readFileSync(join(step.folder, "labels.json"), "utf8"));
  for (const zoom of [1, 3]) {
    const toView = { ...UNMOVED, xx: zoom, yy: zoom, x0: 300 * (1 - zoom), y0: 200 * (1 - zoom) };
    const boxes = layOut(chart, toView, { x: 0, y: 0, ...SIZE }, 11).labels.map(({ box }) => box);
    const overlap = (a, b) =>
      a !== b && a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
    expect(boxes.length).toBeGreaterThan(15);
    expect(boxes.filter((a) => boxes.some((b) => overlap(a, b)))).toEqual([]);
  }
  expect(decisionOf(step, "objects_in_field").evidence["M 87 (Virgo Galaxy)"]).toMatch(/^galaxy, bottom left/);
  expect(objectAt(chart, toPixel(wcs, findObject("M 84")), 3).title).toBe("M 84");
  // The picture is grey, so its colour is that of the labels.
  const [red, green] = (await sharp(step.path).stats()).channels;
  expect(green.mean).toBeGreaterThan(red.mean + 0.2);
});

it("exports the position in FITS, and as AVM in a picture", async () => {
  const wcs = wcsAt({ ra: 10, dec: 40 }, { widthDeg: 6 });
  const image = saved(picture, withWcs([], wcs));
  const fits = await readImage((await runModule(exportPicture, { image }, { format: "fits", max_side: 300 })).path);
  expect(toPixel(readWcs(fits.cards), wcs.centre).x).toBeCloseTo(149.5, 3);
  const xmp = `${(await sharp((await runModule(exportPicture, { image })).path).metadata()).xmp}`;
  const field = (name) =>
    xmp
      .split(`avm:Spatial.${name}>`)[1]
      .match(/-?[\d.]+/g)
      .map(Number);
  expect([field("ReferenceValue"), field("ReferencePixel")]).toEqual([
    [10, 40],
    [300.5, 200.5],
  ]);
  expect(field("Scale").map((value) => Number(value.toFixed(6)))).toEqual([-0.01, 0.01]);
});

it("asks for Gaia's stars only when that is turned on, once, and goes on if the server fails", async () => {
  const wcs = wcsAt({ ra: 200, dec: 30 }, { widthDeg: 0.12, turnDeg: 100 });
  const random = new Random(2, "gaia");
  const stars = Array.from({ length: 300 }, (_, i) => ({
    ...fromPlane(wcs.centre, { x: random.uniform(-0.2, 0.2), y: random.uniform(-0.2, 0.2) }),
    magnitude: 13 + i / 100,
  }));
  const asked = [];
  let status = 503;
  const server = createServer((request, response) => {
    asked.push(new URL(request.url, "http://vizier").searchParams);
    const rows = stars.map(({ ra, dec, magnitude }) => `${ra}\t${dec}\t${magnitude}`);
    response
      .writeHead(status)
      .end(["#RESOURCE=yCat", "RA_ICRS\tDE_ICRS\tGmag", "deg\tdeg\tmag", "---\t---\t---", ...rows].join("\n"));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => server.close());
  vi.stubEnv("NOXARA_VIZIER_URL", `http://127.0.0.1:${server.address().port}/asu-tsv`);
  const [image, cards] = [
    photograph(wcs, { stars, invented: 10 }),
    cardsOf({ RA: 200.02, DEC: 30.01, FOCALLEN: 1100, XPIXSZ: 3.76 }),
  ];
  expect((await finish(solve, image, {}, cards)).metrics.solved).toBe(false);
  expect(asked).toEqual([]);
  expect(decisionOf(await finish(solve, image, { gaia: true }, cards), "position").reason).toContain("status 503");
  status = 200;
  const step = await finish(solve, image, { gaia: true }, cards);
  expect(step.metrics.ra_deg).toBeCloseTo(200, 4);
  expect([asked[1].get("-source"), asked[1].get("-c")]).toEqual(["I/355/gaiadr3", "200.02 +30.01"]);
  const again = await locate(
    { image, cards },
    { gaia: { signal: new AbortController().signal, keptIn: [step.folder] } },
  );
  expect([again.catalogue, asked.length]).toEqual(["Gaia DR3", 2]);
});
