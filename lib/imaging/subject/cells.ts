// An image as a coarse grid of its levels between the stars.
import type { Image } from "../../formats/image";
import { blankImage, planesOf } from "../planes";
import { MAD_TO_SIGMA, medianInPlace, quantile } from "../statistics";

export type Cells = {
  /** One pixel for each cell, and NaN where it holds too little data. The outer cells touch the image's edges. */
  levels: Image;
  sidePx: number;
  /** Each plane's noise in one pixel. */
  noise: number[];
  /** Each plane's noise in one cell. */
  errors: number[];
};

const SMALLEST_SIDE_PX = 6;
const CLIP_SIGMAS = 2.5;
/** Nebulae add to the spread within a cell, so the noise is that of the quieter cells. */
const QUIET_SHARE = 0.25;
/** Makes up for the clipping, and for choosing quiet cells. */
const SPREAD_TO_SIGMA = 1.08;
/** Resampling ties neighbours together, so their mean is noisier than that of pixels far apart. */
const ERROR_GAIN = { adjacent: 1.8, apart: 1.3 };

/** Keeps, of `count` places, those that lie near their median in brightness. Gives how many. */
function dropStars(places: Int32Array, brightness: Float32Array, count: number, scratch: Float32Array): number {
  const sample = scratch.subarray(0, count);
  sample.set(brightness.subarray(0, count));
  const centre = medianInPlace(sample);
  for (let i = 0; i < count; i++) sample[i] = Math.abs(sample[i] - centre);
  const reach = CLIP_SIGMAS * MAD_TO_SIGMA * medianInPlace(sample);
  let kept = 0;
  for (let i = 0; i < count; i++) {
    places[kept] = places[i];
    kept += +(Math.abs(brightness[i] - centre) <= reach);
  }
  return kept;
}

export function measureCells(image: Image, perLongSide: number, picksPerSide: number): Cells {
  const { width, height } = image;
  const pitch = Math.max(SMALLEST_SIDE_PX, Math.max(width, height) / perLongSide);
  const [columns, rows] = [width, height].map((side) => Math.max(2, Math.round(side / pitch)));
  const sidePx = Math.max(1, Math.floor(Math.min(width / columns, height / rows)));
  const picks = Math.min(sidePx, picksPerSide);
  const steps = Array.from({ length: picks }, (_, i) => Math.floor((i * sidePx) / picks));
  const offsets = Int32Array.from(steps.flatMap((y) => steps.map((x) => y * width + x)));
  const places = new Int32Array(offsets.length);
  const [brightness, scratch] = [new Float32Array(offsets.length), new Float32Array(offsets.length)];
  const [levels, spreads] = [0, 1].map(() => blankImage(columns, rows, image.planes));
  const planes = planesOf(image);
  for (let cell = 0; cell < columns * rows; cell++) {
    const left = Math.round(((cell % columns) * (width - sidePx)) / (columns - 1));
    const corner = left + width * Math.round((Math.floor(cell / columns) * (height - sidePx)) / (rows - 1));
    let count = 0;
    for (const offset of offsets) {
      let total = 0;
      for (const pixels of planes) total += pixels[corner + offset];
      places[count] = corner + offset;
      brightness[count] = total;
      // Other programs fill uncovered borders with exact zeros.
      count += +(Number.isFinite(total) && total !== 0);
    }
    const kept = count > offsets.length / 2 ? dropStars(places, brightness, count, scratch) : 0;
    for (const [plane, pixels] of planes.entries()) {
      const first = pixels[places[0]];
      let [total, squares] = [0, 0];
      for (let i = 0; i < kept; i++) {
        const value = pixels[places[i]] - first;
        total += value;
        squares += value * value;
      }
      levels.data[plane * columns * rows + cell] = first + total / kept;
      spreads.data[plane * columns * rows + cell] = Math.sqrt(Math.max(0, squares - total ** 2 / kept) / (kept - 1));
    }
  }
  const noise = planesOf(spreads).map((each, plane) => {
    const least = 1e-6 * Math.abs(quantile(planesOf(levels)[plane], 0.5));
    return Math.max(SPREAD_TO_SIGMA * quantile(each, QUIET_SHARE), least) || 1e-9;
  });
  const gain = sidePx < 2 * picks ? ERROR_GAIN.adjacent : ERROR_GAIN.apart;
  return { levels, sidePx, noise, errors: noise.map((sigma) => (gain * sigma) / picks) };
}
