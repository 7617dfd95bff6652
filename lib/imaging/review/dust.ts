// Shadows of dust on the optics. Unlike a dark nebula, such a shadow is round, and equally deep all the way round.
import type { Image } from "../../formats/image";
import { luminanceOf } from "../luminance";
import { reduceImage } from "../reduce";
import { measureLevel, median, quantile } from "../statistics";
import { meanAround, withoutPeaks } from "../subject/maps";
import type { Point } from "../transform";
import { detailOf, type Scene } from "./scene";

/** In the pixels of the image that was searched. */
export type Shadow = Point & { radiusPx: number };

const MAP_SIDE_PX = 512;
/** In a map's pixels. Each further map has half the size, so these cover every radius up to a tenth of the frame. */
const RADII = [4, 4.75, 5.65, 6.7];
const STAR_RADIUS_PX = 6;
const SMALLEST_MAP_PX = 40;
/** The sky around a shadow is taken at this many times its radius. */
const AROUND = 1.7;
const DIRECTIONS = Array.from({ length: 16 }, (_, i) => [Math.cos((Math.PI * i) / 8), Math.sin((Math.PI * i) / 8)]);
/** A shadow is this many times deeper than the map's noise, its own unevenness, and the structure around it. */
const CLEAR = { noise: 3, unevenness: 3, clutter: 5 };
/** How far the middle is back up to the sky: a disc's is at 0, a ring's higher, and a hollow in a nebula has it lower. */
const MIDDLE = { least: -0.5, ring: 0.2, most: 1.5 };
/** On the picture's scale. */
const FAINTEST_SEEN = 0.008;

type Profile = { depth: number; unevenness: number; clutter: number; middle: number };

/** Clips whatever is as small as a star. */
function withoutStars(map: Image): Image {
  const room = 1.5 * measureLevel(detailOf(map, 1).data).sigma;
  const ground = meanAround(withoutPeaks(meanAround(map, 1), STAR_RADIUS_PX), 1).data;
  return { ...map, data: map.data.map((value, at) => Math.min(value, ground[at] + room)) };
}

/** Bilinear, and NaN outside. */
function levelAt({ width, height, data }: Image, x: number, y: number): number {
  if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) return Number.NaN;
  const [at, u, v] = [(y | 0) * width + (x | 0), x % 1, y % 1];
  const top = data[at] + u * (data[at + 1] - data[at]);
  return top + v * (data[at + width] + u * (data[at + width + 1] - data[at + width]) - top);
}

function circleAround({ x, y, radiusPx }: Shadow, radii: number): Point[] {
  return DIRECTIONS.map(([u, v]) => ({ x: x + radii * radiusPx * u, y: y + radii * radiusPx * v }));
}

/** Opposite sides are taken together for the sky, so that a slope under the shadow does not count. */
function depthTowards(map: Image, x: number, y: number, dx: number, dy: number): number {
  const near = levelAt(map, x + AROUND * dx, y + AROUND * dy);
  const far = levelAt(map, x - AROUND * dx, y - AROUND * dy);
  const sky = Number.isNaN(far) ? near : (near + far) / 2 + (near - far) / (2 * AROUND);
  return sky - levelAt(map, x + dx, y + dy);
}

/** `depth` is negative for a bright ring or disc. */
export function profileAt(map: Image, place: Shadow): Profile {
  const { x, y, radiusPx } = place;
  const depths = DIRECTIONS.map(([u, v]) => depthTowards(map, x, y, radiusPx * u, radiusPx * v)).filter(
    Number.isFinite,
  );
  const depth = depths.length < DIRECTIONS.length / 2 ? 0 : median(depths);
  const [near, middle, far] = [0, 0.7, 1.4].map((beyond) =>
    circleAround(place, AROUND + beyond).map((at) => levelAt(map, at.x, at.y)),
  );
  const along = (circle: number[]): number[] =>
    circle.map(
      (level, i) => level - (circle[(i + 2) % circle.length] + circle[(i + circle.length - 2) % circle.length]) / 2,
    );
  const across = middle.map((level, i) => level - (near[i] + far[i]) / 2);
  const spreadOf = (values: number[]): number => quantile(values.map(Math.abs), 0.7);
  return {
    depth,
    unevenness: spreadOf(depths.map((each) => each - depth)),
    clutter: spreadOf([...along(near), ...along(middle), ...across]),
    middle: 1 + (levelAt(map, x, y) - median(near)) / depth,
  };
}

function isShadow({ depth, unevenness, clutter, middle }: Profile): boolean {
  const isClear = depth > CLEAR.unevenness * unevenness && depth > CLEAR.clutter * clutter;
  return isClear && middle > MIDDLE.least && middle < MIDDLE.most;
}

/** A dark cloud can be round too, but it is no ring, and no darker than the empty sky, which `isBelowSky` tells. */
function shadowsIn(map: Image, picture: Image, isBelowSky: (at: Point) => boolean): (Shadow & Profile)[] {
  const least = CLEAR.noise * measureLevel(detailOf(map, 3).data).sigma;
  const found: (Shadow & Profile)[] = [];
  for (const radiusPx of RADII) {
    for (let y = 0; y < map.height; y++) {
      for (let x = 0; x < map.width; x++) {
        if (Number.isNaN(map.data[y * map.width + x])) continue;
        let shallow = 0;
        for (let i = 0; i < DIRECTIONS.length && shallow < 2; i += 2) {
          shallow += +(depthTowards(map, x, y, radiusPx * DIRECTIONS[i][0], radiusPx * DIRECTIONS[i][1]) <= least / 2);
        }
        if (shallow === 2) continue;
        const place = { x, y, radiusPx };
        const profile = profileAt(map, place);
        if (!(profile.depth > least && isShadow(profile))) continue;
        const isWhole = Math.min(x, y, map.width - x, map.height - y) > AROUND * radiusPx;
        // Half a disc at the edge may be a bay in the sky's glow, so it must be twice as clear.
        const isDisc =
          (isWhole || profile.depth > 2 * CLEAR.clutter * profile.clutter) &&
          circleAround(place, 1).filter(isBelowSky).length >= DIRECTIONS.length / 2;
        if (profile.middle < MIDDLE.ring && !isDisc) continue;
        if (profileAt(picture, place).depth > FAINTEST_SEEN) found.push({ ...place, ...profile });
      }
    }
  }
  return found;
}

/** Shadows that lie in the stack and can be seen in the picture, on the scene's grid. */
export function findDust(
  { stack, picture, light }: Scene,
  mapSidePx: number = MAP_SIDE_PX,
): (Shadow & { depth: number })[] {
  const found: (Shadow & Profile)[] = [];
  let maps = [stack, picture].map((image) => withoutStars(luminanceOf(reduceImage(image, mapSidePx))));
  while (Math.min(maps[0].width, maps[0].height) >= SMALLEST_MAP_PX) {
    const { width, height } = maps[0];
    const isBelowSky = ({ x, y }: Point): boolean =>
      levelAt(light, (x * light.width) / width - 0.5, (y * light.height) / height - 0.5) < 0;
    const zoom = stack.width / width;
    for (const { x, y, radiusPx, ...profile } of shadowsIn(
      meanAround(maps[0], 1),
      meanAround(maps[1], 1),
      isBelowSky,
    )) {
      found.push({ x: (x + 0.5) * zoom, y: (y + 0.5) * zoom, radiusPx: radiusPx * zoom, ...profile });
    }
    maps = maps.map((map) => reduceImage(map, Math.ceil(Math.max(width, height) / 2)));
  }
  const distinct: typeof found = [];
  for (const shadow of found.sort((a, b) => b.depth / b.unevenness - a.depth / a.unevenness)) {
    const isKnown = distinct.some(
      ({ x, y, radiusPx }) => Math.hypot(x - shadow.x, y - shadow.y) < AROUND * Math.max(radiusPx, shadow.radiusPx),
    );
    if (!isKnown) distinct.push(shadow);
  }
  return distinct;
}
