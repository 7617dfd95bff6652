// What tells glow from nebula, cell by cell: glow is smooth and has about the sky's colour, and nebulae have neither.
import type { Image } from "../../formats/image";
import { luminanceOf } from "../luminance";
import { planesOf } from "../planes";
import { quantile, sum } from "../statistics";
import type { Cells } from "../subject/cells";
import { blurMap, meanAround } from "../subject/maps";

export type Field = {
  /** Above `darkest`, and in units of `scales`, so that light in the sky's colour is grey. */
  light: Image;
  darkest: number[];
  scales: number[];
  /** Of a cell: each plane's, and that of their mean. */
  errors: number[];
  error: number;
  /** How much each cell differs from what its neighbours predict, beyond the noise. */
  texture: Image;
  /** The colour of the structure, with a mean of 1, and the share of its variance that has other colours. */
  tint: number[];
  offTint: number;
  /** For each cell, whether it is known to lie on an object, so that no fit may lean on it. */
  avoided?: boolean[];
};

/** A stack whose sky was subtracted is taken to have had one of this many times its noise. */
const FAINTEST_SKY_SIGMAS = 20;
const LEAST_OFF_TINT = 0.05;

/** From second differences over one cell and two, which a slope does not raise and a dome hardly does. */
export function textureOf(brightness: Image, error: number): Image {
  const { width, height, data } = brightness;
  const bends = data.map((own, at) => {
    let [total, weights] = [0, 0];
    for (const [step, place, length] of [
      [1, at % width, width],
      [width, Math.floor(at / width), height],
    ]) {
      for (const lag of [1, 2].filter((each) => 2 * each < length)) {
        // At an edge, the nearest three cells that there are.
        const middle = at + step * (Math.max(lag, Math.min(length - 1 - lag, place)) - place);
        const bend = data[middle - lag * step] - 2 * data[middle] + data[middle + lag * step];
        if (Number.isNaN(bend)) continue;
        total += bend ** 2 / lag;
        weights += 6 / lag;
      }
    }
    return Number.isNaN(own) ? own : Math.sqrt(total / weights) || 0;
  });
  const around = meanAround({ ...brightness, data: bends }, 1);
  return { ...around, data: around.data.map((bend) => Math.sqrt(Math.max(0, bend ** 2 - error ** 2))) };
}

/** Detail stronger than `cap` counts no more than that, so that a bright core does not speak for the outskirts. */
function tintOf(light: Image, cap: number): Pick<Field, "tint" | "offTint"> {
  const details = planesOf(light).map((data) => {
    const around = blurMap({ ...light, planes: 1, data }, 2).data;
    return data.map((value, at) => value - around[at] || 0);
  });
  const products = details.map(() => 0);
  let energy = 0;
  for (let at = 0; at < details[0].length; at++) {
    const colour = details.map((plane) => plane[at]);
    const [mean, square] = [sum(colour) / colour.length, sum(colour.map((value) => value ** 2)) / colour.length];
    for (const [plane, value] of colour.entries()) products[plane] += (value * mean) / (square + cap ** 2);
    energy += square / (square + cap ** 2);
  }
  const grey = sum(products) / products.length;
  const tint = products.map((product) => product / grey || 1);
  const offTint = energy / grey - sum(tint.map((value) => value ** 2)) / tint.length || 0;
  return { tint, offTint: LEAST_OFF_TINT + Math.max(0, offTint) };
}

export function fieldOf({ levels, noise, errors: cellErrors }: Cells): Field {
  const darkest = planesOf(levels).map((plane) => quantile(plane, 0.02));
  const scales = darkest.map((level, plane) => Math.max(level, FAINTEST_SKY_SIGMAS * noise[plane]));
  const count = levels.width * levels.height;
  const data = levels.data.map((level, i) => (level - darkest[Math.floor(i / count)]) / scales[Math.floor(i / count)]);
  const light = { ...levels, data };
  const errors = cellErrors.map((each, plane) => each / scales[plane]);
  const error = Math.hypot(...errors) / errors.length;
  const texture = textureOf(luminanceOf(light), error);
  return { light, darkest, scales, errors, error, texture, ...tintOf(light, quantile(texture.data, 0.7) + 3 * error) };
}
