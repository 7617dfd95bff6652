import type { Image } from "../formats/image";

/** A view of each plane's pixels. */
export function planesOf({ width, height, planes, data }: Image): Float32Array[] {
  const size = width * height;
  return Array.from({ length: planes }, (_, plane) => data.subarray(plane * size, (plane + 1) * size));
}

export function blankImage(width: number, height: number, planes: number): Image {
  return { width, height, planes, data: new Float32Array(width * height * planes) };
}

function spreadBytes(pixels: Float32Array, bytes: Uint8ClampedArray, step: number): void {
  for (let i = 0; i < pixels.length; i++) bytes[i * step] = pixels[i] * 255;
}

/** Pixel after pixel, as picture formats store them: 0..1 becomes 0..`top`, and no data becomes black. */
export function interleave<Samples extends Uint8Array | Uint16Array>(image: Image, target: Samples): Samples {
  const top = 2 ** (8 * target.BYTES_PER_ELEMENT) - 1;
  const step = image.planes;
  planesOf(image).forEach((pixels, plane) => {
    if (top === 255) {
      spreadBytes(pixels, new Uint8ClampedArray(target.buffer, target.byteOffset + plane), step);
      return;
    }
    for (let i = 0, at = plane; i < pixels.length; i++, at += step) {
      const value = pixels[i];
      target[at] = value >= 1 ? top : value > 0 ? value * top + 0.5 : 0;
    }
  });
  return target;
}
