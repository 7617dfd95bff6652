// Multiscale compression of highlights: bright areas are lowered as a whole, and the detail on them is raised.
import type { Image } from "../../formats/image";
import { forEachEnlargedRow, type Part } from "../geometry";
import { blankImage, planesOf } from "../planes";
import { reduceImage } from "../reduce";
import { quantile } from "../statistics";
import { brightnessOf } from "./find";
import { blurMap, withoutPeaks } from "./maps";

const MAP_SIDE_PX = 256;
/** In the map's pixels. Detail finer than all of them is raised in full, and coarser detail by a part. */
const RADII = [2, 4, 8];
const FULL_AMOUNT = { lowering: 0.08, detail: 1.8 };

/** `base` is a small map of the brightness without its detail, and `top` the level of the brightest area. */
export function measureHighlights(image: Image): { base: Image; top: number } {
  const small = reduceImage(image, MAP_SIDE_PX);
  const [r, g = r, b = r] = planesOf(small);
  const starless = withoutPeaks(
    { ...small, planes: 1, data: r.map((red, i) => brightnessOf(red, g[i], b[i]) || 0) },
    1,
  );
  const scales = RADII.map((radius) => blurMap(starless, radius).data);
  const data = starless.data.map((_, i) => scales.reduce((total, scale) => total + scale[i], 0) / scales.length);
  return { base: { ...starless, data }, top: quantile(scales[0], 1) };
}

/** Only what is brighter than `from`, and lies in an area that is too, changes. So no dark halo is dug around a core. */
export function compressHighlights(image: Image, base: Image, amount: number, from: number, part: Part): Image {
  const result = blankImage(image.width, image.height, image.planes);
  const [r, g = r, b = r] = planesOf(image);
  const span = 1 / Math.max(0.1, 0.92 - from);
  function compress(around: Float32Array, y: number): void {
    for (let x = 0, at = y * image.width; x < around.length; x++, at++) {
      const level = brightnessOf(r[at], g[at], b[at]);
      const ramp = Math.max(0, Math.min(1, (Math.min(level, around[x]) - from) * span));
      const share = amount * ramp * ramp * (3 - 2 * ramp);
      const detail = FULL_AMOUNT.detail * (level - around[x]);
      const change = share * (detail - FULL_AMOUNT.lowering);
      // A rise is eased into the room that is left below white.
      const room = Math.max(0, 1 - Math.max(r[at], g[at], b[at]));
      const gain = share > 0 ? 1 + (change > 0 ? (change * room) / (change + room) : change) / level : 1;
      for (let i = at; i < image.data.length; i += r.length) result.data[i] = image.data[i] * gain;
    }
  }
  forEachEnlargedRow(base, 0, part.size, compress, part.from);
  return result;
}
