// For tests and benchmarks: images of the real sky and of invented ones, whose answer is known.
import { DEGREE, type SkyPoint, toPixel, type Wcs } from "../formats/geometry/projection";
import type { Image, Size } from "../formats/image";
import { Random } from "../frames/simulator/random";
import { blankImage } from "../imaging/planes";
import { type CatalogueStar, starsAround } from "./catalogues/stars";
import { circleOf, middleOf } from "./field";
import { SUN_COLOUR } from "./star-colours";

export const SIZE: Size = { width: 600, height: 400 };
const SKY = 0.02;
const NOISE = 1e-4;
const SIGMA_PX = 1.3;
/** The peak of the faintest catalogue star that is drawn, in units of the noise. */
const FAINTEST_PEAK = 60;

type Framing = { widthDeg: number; turnDeg?: number; mirrored?: boolean; barrel?: number; size?: Size };

/** The top of the image lies `turnDeg` east of north. `barrel` moves the middle of a short side by that share. */
export function wcsAt(centre: SkyPoint, { widthDeg, turnDeg = 0, mirrored, barrel = 0, size = SIZE }: Framing): Wcs {
  const [step, east] = [widthDeg / size.width, mirrored ? 1 : -1];
  const [cos, sin] = [step * Math.cos(turnDeg * DEGREE), step * Math.sin(turnDeg * DEGREE)];
  const k = barrel / (size.width / 2) ** 2;
  const sip = [3, 2, 1, 0].map((p) => ({ p, q: 3 - p, x: p % 2 ? k : 0, y: p % 2 ? 0 : k }));
  const matrix = { xx: east * cos, xy: -sin, x0: 0, yx: -east * sin, yy: -cos, y0: 0 };
  return { centre, reference: middleOf(size), matrix, sip: barrel ? sip : [] };
}

type Scene = { size?: Size; gains?: number[]; seed?: number; stars?: CatalogueStar[]; invented?: number };

/** The catalogue's stars, with some error in their brightness, among fainter and redder ones. With no `wcs`, only those. */
export function photograph(
  wcs: Wcs | undefined,
  { size = SIZE, gains = [1], seed = 1, stars, invented = 150 }: Scene = {},
): Image {
  const random = new Random(seed, "sky");
  const image = blankImage(size.width, size.height, gains.length);
  for (let i = 0; i < image.data.length; i++) image.data[i] = SKY + NOISE * random.normal();
  function draw({ x, y }: { x: number; y: number }, peak: number, colour: number): void {
    for (const [plane, gain] of gains.entries()) {
      const tint = gains.length === 3 ? Math.exp([0.45, 0, -0.55][plane] * (colour - SUN_COLOUR)) : 1;
      for (let row = Math.max(0, Math.round(y) - 7); row < Math.min(size.height, y + 7); row++)
        for (let column = Math.max(0, Math.round(x) - 7); column < Math.min(size.width, x + 7); column++) {
          const at = (plane * size.height + row) * size.width + column;
          const profile = Math.exp(-((column - x) ** 2 + (row - y) ** 2) / (2 * SIGMA_PX ** 2));
          image.data[at] = Math.min(1, image.data[at] + NOISE * peak * gain * tint * profile);
        }
    }
  }
  const circle = wcs && circleOf(wcs, size);
  const known = stars ?? (circle ? starsAround(circle.centre, circle.radiusDeg, 400) : []);
  for (const star of known) {
    const above = known[known.length - 1].magnitude - star.magnitude + 0.25 * random.normal();
    if (wcs) draw(toPixel(wcs, star), FAINTEST_PEAK * 10 ** (0.4 * above), (star.colour ?? 1) + 0.08 * random.normal());
  }
  for (let i = 0; i < invented; i++) {
    const place = { x: random.uniform(0, size.width), y: random.uniform(0, size.height) };
    draw(place, wcs ? random.uniform(10, FAINTEST_PEAK) : 10 / random.uniform(), 1.3 + 0.2 * random.normal());
  }
  return image;
}
