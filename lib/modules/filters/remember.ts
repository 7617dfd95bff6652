import type { Image } from "../../formats/image";

const known = new WeakMap<Float32Array, Map<unknown, Map<string, unknown>>>();
/** A slider may go through hundreds of values. */
const MOST_ARGUMENTS = 2;

/** What `measure` finds in the image, worked out once for as long as the image is held. */
export function remember<Result, Arguments extends (number | string)[]>(
  image: Image,
  measure: (image: Image, ...rest: Arguments) => Result,
  ...rest: Arguments
): Result {
  const measures = known.get(image.data) ?? new Map<unknown, Map<string, unknown>>();
  const results = measures.get(measure) ?? new Map<string, unknown>();
  known.set(image.data, measures.set(measure, results));
  const key = JSON.stringify(rest);
  if (!results.has(key)) results.set(key, measure(image, ...rest));
  if (results.size > MOST_ARGUMENTS) results.delete([...results.keys()].find((other) => other !== key) ?? "");
  return results.get(key) as Result;
}
