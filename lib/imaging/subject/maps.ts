// Neighbourhood filters for small maps of one plane. A cell with no data stays so, and counts for nothing.
import type { Image } from "../../formats/image";

function overNeighbours(
  map: Image,
  radius: number,
  fold: (total: number, value: number, count: number) => number,
): Image {
  const { width, height } = map;
  function pass(source: Float32Array, step: number, length: number): Float32Array {
    return source.map((own, at) => {
      const place = Math.floor(at / step) % length;
      let [total, count] = [own, 1];
      for (let i = Math.max(-radius, -place); i <= Math.min(radius, length - 1 - place); i++) {
        const value = source[at + i * step];
        if (i !== 0 && !Number.isNaN(value)) total = fold(total, value, ++count);
      }
      return total;
    });
  }
  return { ...map, data: pass(pass(map.data, 1, width), width, height) };
}

export function meanAround(map: Image, radius: number): Image {
  return overNeighbours(map, radius, (mean, value, count) => mean + (value - mean) / count);
}

export function highestAround(map: Image, radius: number): Image {
  return overNeighbours(map, radius, (most, value) => Math.max(most, value));
}

export function lowestAround(map: Image, radius: number): Image {
  return overNeighbours(map, radius, (least, value) => Math.min(least, value));
}

/** Nearly a Gaussian whose standard deviation is `radius`. */
export function blurMap(map: Image, radius: number): Image {
  return meanAround(meanAround(meanAround(map, radius), radius), radius);
}

/** An opening: peaks that are narrower than the neighbourhood go, and the rest keeps its shape. */
export function withoutPeaks(map: Image, radius: number): Image {
  return highestAround(lowestAround(map, radius), radius);
}
