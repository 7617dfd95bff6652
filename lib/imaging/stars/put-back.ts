// Stretches a layer of stars by itself, and lays it over a picture that has none.
import { withScratch } from "../../compute/memory";
import type { Image } from "../../formats/image";
import { blankImage, planesOf } from "../planes";
import { brightnessOf } from "../subject/find";
import { easeWhite, quickAsinh, type SubjectCurve } from "../subject/stretch";
import { createTileBuffers, gaussianTaps } from "../tile-buffers";

export type StarSettings = {
  /** The picture's own stretch. Stars take a share of its slope at the brightness on which they lie. */
  curve: SubjectCurve;
  /** The slope that the stars follow on the sky, which need not be the picture's. */
  slope: number;
  strength: number;
  saturation: number;
};

export const STAR_MARGIN_PX = 8;
/** A star's colour is its mean over about this radius, so planes that are not equally sharp make no ring. */
const COLOUR_RADIUS_PX = 2;
/** Stars rise more gently than the nebula, which keeps their wings dark and so the stars small. */
const SLOPE_SHARE = 0.6;
const STAR_HEIGHT = 0.22;

function blurred(planes: Float32Array[], { width, height }: Image, radiusPx: number): Float32Array[] {
  return withScratch(() => {
    const buffers = createTileBuffers({ width, height }, STAR_MARGIN_PX);
    return planes.map((pixels) => {
      const address = buffers.create(pixels);
      buffers.blur(address, address, gaussianTaps(radiusPx));
      return buffers.read(address).slice();
    });
  });
}

/** `stars` is linear. Both are tiles with a margin. */
export function screenStars(
  picture: Image,
  stars: Image,
  { curve, slope, strength, saturation }: StarSettings,
  scale: number,
): Image {
  const light = planesOf(stars).map((pixels) => pixels.map((value) => Math.max(0, value) || 0));
  const [r, g = r, b = r] = light;
  const [tr, tg = tr, tb = tr] =
    stars.planes > 1 ? blurred(light, stars, Math.max(0.3, COLOUR_RADIUS_PX * scale)) : light;
  const [pr, pg = pr, pb = pr] = planesOf(picture);
  const result = blankImage(picture.width, picture.height, picture.planes);
  const [red, green, blue] = planesOf(result);
  const scaled = (strength * SLOPE_SHARE * slope) / STAR_HEIGHT;
  const ahead = Math.min(1, slope / curve.slope);
  const fade = Math.min(1, 2.5 * strength);
  for (let i = 0; i < r.length; i++) {
    const mean = (r[i] + g[i] + b[i]) / 3;
    const under = brightnessOf(pr[i], pg[i], pb[i]);
    // The start of the series for cosh: how much flatter the picture's stretch is here than on the sky.
    const climb = (Math.max(0, under - curve.sky) / curve.height) ** 2;
    const flatter = Math.max(1, ahead * (1 + climb * (1 / 2 + climb / 24)) * Math.max(0.3, 1 - under));
    const level = fade * Math.min(1, 1.15 * easeWhite(STAR_HEIGHT * quickAsinh((scaled * mean) / flatter)));
    if (!blue) {
      red[i] = pr[i] + level * (1 - pr[i]);
      continue;
    }
    const tint = (tr[i] + tg[i] + tb[i]) / 3 + 1e-12;
    const most = Math.max(tr[i], tg[i], tb[i]) - tint;
    const least = tint - Math.min(tr[i], tg[i], tb[i]);
    // Colour gives way before a channel passes white, and stays far short of a pure hue.
    const gain = Math.min(
      (level * saturation) / tint,
      (1 - level) / Math.max(most, 1e-12),
      (0.6 * level) / Math.max(least, 1e-12),
    );
    red[i] = pr[i] + (level + gain * (tr[i] - tint)) * (1 - pr[i]);
    green[i] = pg[i] + (level + gain * (tg[i] - tint)) * (1 - pg[i]);
    blue[i] = pb[i] + (level + gain * (tb[i] - tint)) * (1 - pb[i]);
  }
  return result;
}

/** For stars that are on the picture's own scale. */
export function addStarLayer(picture: Image, stars: Image, strength: number): Image {
  return {
    ...picture,
    data: picture.data.map((value, i) => value + strength * (stars.data[i % stars.data.length] || 0)),
  };
}
