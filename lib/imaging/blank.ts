import type { Image } from "../formats/image";
import { planesOf } from "./planes";
import { rounded } from "./statistics";

/** The one value that a plane holds, NaN if it holds none, and undefined as soon as it shows two. */
function onlyValueOf(pixels: Float32Array): number | undefined {
  let first = Number.NaN;
  for (let i = 0; i < pixels.length; i++) {
    if (Number.isNaN(first)) first = pixels[i];
    else if (pixels[i] < first || pixels[i] > first) return undefined;
  }
  return first;
}

/** What to tell the user of an image that shows nothing. */
export function describeBlank(image: Image): string | undefined {
  const values = planesOf(image).map(onlyValueOf);
  if (values.includes(undefined)) return undefined;
  const held = [
    ...new Set(values.flatMap((value) => (value === undefined || Number.isNaN(value) ? [] : rounded(value)))),
  ];
  const fault =
    held.length === 0
      ? "The result is empty: no pixel holds a number"
      : `The result is blank: every pixel is ${held.join(", ")}`;
  return `${fault}. Check this step's settings and its input.`;
}
