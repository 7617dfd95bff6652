// Samples that do not lie plane after plane in whole rows, as a video's often do not.
import { type Packing, type PixelLayout, SAMPLE_BYTES } from "./image";

/** The steps between any layout's samples. */
export function packingOf(layout: PixelLayout): Packing {
  if (layout.packing) return layout.packing;
  const [pixelBytes, { width, height }] = [SAMPLE_BYTES[layout.sample], layout.stored ?? layout];
  return { pixelBytes, rowBytes: width * pixelBytes, planeBytes: width * height * pixelBytes };
}

/** The same pixels, last row first. */
export function upsideDown(layout: PixelLayout): PixelLayout {
  const packing = packingOf(layout);
  const offset = layout.offset + (layout.height - 1) * packing.rowBytes;
  return { ...layout, offset, packing: { ...packing, rowBytes: -packing.rowBytes } };
}

/** The stretch of the file that holds `rows` rows of `width` pixels, the first of which lies at `first`. */
export function spanOfRows(
  { pixelBytes, rowBytes }: Packing,
  first: number,
  width: number,
  rows: number,
): { start: number; length: number } {
  const reach = (rows - 1) * rowBytes;
  return { start: first + Math.min(0, reach), length: Math.abs(reach) + width * pixelBytes };
}
