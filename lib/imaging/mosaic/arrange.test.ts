import { expect, it } from "vitest";
import { mapPoint } from "../../formats/geometry/affine";
import { fromPlane, toPlane } from "../../formats/geometry/projection";
import { affineThrough } from "../../frames/regrid";
import { Random } from "../../frames/simulator/random";
import { arrangePanels } from "./arrange";
import { toMosaic } from "./projection";

const SIZE = { width: 3000, height: 2000 };
const CENTRE = { ra: 10, dec: 60 };
const DEGREES_PER_PX = 0.004;

it("lays the panels of a wide, distorting lens on one tangent plane, also after a meridian flip", () => {
  const random = new Random(1, "sky");
  const sky = Array.from({ length: 1500 }, (_, rank) => ({
    place: fromPlane(CENTRE, { x: random.uniform(-13, 13), y: random.uniform(-10, 10) }),
    flux: 1e6 / (rank + 1),
  }));
  const fields = [0, 1, 2, 3].map((panel) => {
    const middle = fromPlane(CENTRE, { x: panel % 2 ? 4.5 : -4.5, y: panel < 2 ? 3 : -3 });
    const stars = sky.map(({ place, flux }) => {
      const { x, y } = toPlane(middle, place);
      const zoom = ((panel === 3 ? -1 : 1) * (1 + 4e-5 * (x * x + y * y))) / DEGREES_PER_PX;
      const seen = { x: 1499.5 + zoom * x + 0.05 * random.normal(), y: 999.5 + zoom * y + 0.05 * random.normal() };
      return { ...seen, place, flux, fwhmPx: 3, roundness: 1, significance: 50 };
    });
    return { ...SIZE, stars: stars.filter(({ x, y }) => x > 0 && y > 0 && x < SIZE.width && y < SIZE.height) };
  });
  const { members, poses, optics, errorPx } = arrangePanels(fields, [1, 1, 1, 1], []);
  expect(members).toHaveLength(4);
  expect(errorPx).toBeLessThan(0.15);

  const placed = members.flatMap((panel, at) =>
    fields[panel].stars.map((star) => toMosaic(SIZE, poses[at], optics, star)),
  );
  const places = members.flatMap((panel) => fields[panel].stars.map(({ place }) => place));
  let touching = CENTRE;
  const onPlane = () => places.map((place) => toPlane(touching, place));
  for (let round = 0; round < 3; round++)
    touching = fromPlane(touching, mapPoint(affineThrough(placed, onPlane()), { x: 0, y: 0 }));
  const toImage = affineThrough(onPlane(), placed);
  const misses = onPlane()
    .map((point) => mapPoint(toImage, point))
    .map(({ x, y }, at) => Math.hypot(x - placed[at].x, y - placed[at].y));
  expect(Math.max(...misses)).toBeLessThan(1);
});
