// Reads a few rows without the kernels and without blocking, so that the web server can do it too.
import { open } from "node:fs/promises";
import type { PixelLayout, SampleType } from "../formats/image";
import { packingOf, spanOfRows } from "../formats/packing";

const SAMPLE_READERS: Record<SampleType, (view: DataView, at: number) => number> = {
  u8: (view, at) => view.getUint8(at),
  i16be: (view, at) => view.getInt16(at),
  u16le: (view, at) => view.getUint16(at, true),
  i32be: (view, at) => view.getInt32(at),
  i64be: (view, at) => Number(view.getBigInt64(at)),
  f32be: (view, at) => view.getFloat32(at),
  f32le: (view, at) => view.getFloat32(at, true),
  f64be: (view, at) => view.getFloat64(at),
};

/** The physical values of `rows` stored rows from each of `tops`, in the first plane's middle `width` columns. */
export async function readBands(
  layout: PixelLayout,
  tops: number[],
  rows: number,
  width: number,
): Promise<Float32Array> {
  const { sample, scale, zero } = layout;
  const packing = packingOf(layout);
  const { pixelBytes, rowBytes } = packing;
  const read = packing.bigEndian ? (view: DataView, at: number): number => view.getUint16(at) : SAMPLE_READERS[sample];
  // An even start keeps the Bayer cell's phase.
  const left = ((layout.width - width) >> 2) << 1;
  const { start, length } = spanOfRows(packing, 0, width, rows);
  const bytes = new Uint8Array(length);
  const view = new DataView(bytes.buffer);
  const values = new Float32Array(tops.length * rows * width);
  const file = await open(layout.path, "r");
  try {
    let next = 0;
    for (const top of tops) {
      await file.read(bytes, 0, bytes.length, layout.offset + top * rowBytes + left * pixelBytes + start);
      for (let y = 0; y < rows; y++) {
        for (let x = 0; x < width; x++)
          values[next++] = zero + scale * read(view, y * rowBytes + x * pixelBytes - start);
      }
    }
  } finally {
    await file.close();
  }
  return values;
}
