// Turns and scales each colour by itself, at a constant brightness.
import type { Image } from "../../formats/image";
import { blankImage, planesOf } from "../planes";
import { smoothStep } from "../smooth-step";
import { colourfulness, hueDegreesOf, putColour, towardsLime, towardsRed } from "./hue";

/** In rising order, from red at 0. */
export const HUE_DEGREES = { red: 0, orange: 30, yellow: 60, green: 120, cyan: 180, blue: 240, magenta: 300 };

export type ColourChange = { hueDegrees: number; turnDegrees: number; saturation: number };

/** A hue between two colours gets a blend of their changes. */
function changeAt(changes: ColourChange[], hueDegrees: number): { radians: number; saturation: number } {
  const index = changes.findLastIndex((change) => change.hueDegrees <= hueDegrees);
  const [from, to = { ...changes[0], hueDegrees: 360 }] = changes.slice(index);
  const share = smoothStep(from.hueDegrees, to.hueDegrees, hueDegrees);
  return {
    radians: ((from.turnDegrees + share * (to.turnDegrees - from.turnDegrees)) * Math.PI) / 180,
    saturation: from.saturation + share * (to.saturation - from.saturation),
  };
}

/** `changes` are in the order of HUE_DEGREES. Colour that is no more than the `noise` stays, so a grey sky takes no cast. */
export function mixColours(image: Image, changes: ColourChange[], noise: number): Image {
  const table = Array.from({ length: 361 }, (_, degrees) => changeAt(changes, degrees % 360));
  const alongs = Float64Array.from(table, ({ radians, saturation }) => saturation * Math.cos(radians) - 1);
  const acrosses = Float64Array.from(table, ({ radians, saturation }) => saturation * Math.sin(radians));
  const result = blankImage(image.width, image.height, 3);
  const [r, g, b] = planesOf(image);
  for (let i = 0; i < r.length; i++) {
    const redward = towardsRed(r[i], g[i], b[i]);
    const limeward = towardsLime(g[i], b[i]);
    const share = colourfulness(redward, limeward, noise);
    const degrees = share > 0 ? Math.round(hueDegreesOf(redward, limeward)) : 0;
    const along = 1 + share * alongs[degrees];
    const across = share * acrosses[degrees];
    const mean = (r[i] + g[i] + b[i]) / 3;
    putColour(result, i, mean, along * redward - across * limeward, across * redward + along * limeward);
  }
  return result;
}
