import { closeSync, openSync, readSync } from "node:fs";
import { basename } from "node:path";
import { allocate, bytesAt, floatsAt, kernels, withScratch } from "../compute/memory";
import { messageOf, NoxaraError } from "../errors";
import { type PixelLayout, type Rect, SAMPLE_BYTES } from "./image";
import { packingOf, spanOfRows } from "./packing";

/** One read call costs about as much as copying this many bytes. */
export const READ_CALL_BYTES = 6000;
const CHUNK_BYTES = 256 * 1024;
/** `gatherRows` loads whole vectors. */
const GATHER_SLACK_BYTES = 64;
const SAMPLE_CODES = { u8: 0, i16be: 1, u16le: 2, i32be: 3, i64be: 4, f32be: 5, f32le: 6, f64be: 7 } as const;

function readFully(file: number, address: number, length: number, position: number): void {
  const target = bytesAt(address, length);
  for (let done = 0; done < length; ) {
    const count = readSync(file, target, done, length - done, position + done);
    if (count === 0) throw new Error("it ends before its last pixel");
    done += count;
  }
}

function withFile({ path, source = path }: PixelLayout, use: (file: number) => void): void {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    use(file);
  } catch (error) {
    const missing = error instanceof Error && "code" in error && error.code === "ENOENT";
    const cause = missing ? "the file is not there" : messageOf(error);
    throw new NoxaraError("bad_file", `${basename(source)} could not be read: ${cause}.`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Reads each row once for all of `planes`, which must be interleaved if there are several, and packs their samples. */
function gatherChunks(
  layout: PixelLayout,
  planes: number[],
  rect: Rect,
  targetOf: (index: number, firstRow: number) => number,
  use?: (address: number, firstRow: number, rows: number) => void,
): void {
  const packing = packingOf(layout);
  const { pixelBytes, rowBytes, planeBytes, bigEndian = false } = packing;
  const size = SAMPLE_BYTES[layout.sample];
  const [lowest, highest] = [Math.min, Math.max].map((pick) => pick(...planes.map((plane) => plane * planeBytes)));
  const first = layout.offset + lowest + rect.y * rowBytes + rect.x * pixelBytes;
  // The last pixel's other channels may lie beyond the end of the file.
  const unread = pixelBytes - size - (highest - lowest);
  const rowsPerRead = Math.min(rect.height, Math.ceil(CHUNK_BYTES / Math.abs(rowBytes)));
  withScratch(() => {
    const chunk = allocate(rowsPerRead * Math.abs(rowBytes) + GATHER_SLACK_BYTES);
    withFile(layout, (file) => {
      for (let row = 0; row < rect.height; row += rowsPerRead) {
        const [rows, top] = [Math.min(rowsPerRead, rect.height - row), first + row * rowBytes];
        const { start, length } = spanOfRows(packing, top, rect.width, rows);
        readFully(file, chunk, length - unread, start);
        for (const [index, plane] of planes.entries()) {
          const [source, target] = [chunk + top - start + plane * planeBytes - lowest, targetOf(index, row)];
          kernels().gatherRows(source, rowBytes, pixelBytes, size, Number(bigEndian), target, rect.width, rows);
          use?.(target, row, rows);
        }
      }
    });
  });
}

/** Reads a few rows at a time, so that they are still in the cache when `use` gets them. */
function readChunks(
  layout: PixelLayout,
  plane: number,
  rect: Rect,
  use: (address: number, strideBytes: number, firstRow: number, rows: number) => void,
): void {
  const size = SAMPLE_BYTES[layout.sample];
  const stored = layout.stored ?? layout;
  const fileStride = stored.width * size;
  const rowBytes = rect.width * size;
  if (layout.packing) {
    withScratch(() => {
      const packed = allocate(Math.min(rect.height * rowBytes, CHUNK_BYTES + rowBytes));
      gatherChunks(
        layout,
        [plane],
        rect,
        () => packed,
        (address, firstRow, rows) => use(address, rowBytes, firstRow, rows),
      );
    });
    return;
  }
  const start = layout.offset + (plane * stored.height + rect.y) * fileStride + rect.x * size;
  const rowsPerRead = fileStride - rowBytes > READ_CALL_BYTES ? 1 : Math.ceil(CHUNK_BYTES / fileStride);
  withScratch(() => {
    const chunk = allocate(rowsPerRead * fileStride);
    withFile(layout, (file) => {
      for (let row = 0; row < rect.height; row += rowsPerRead) {
        const rows = Math.min(rowsPerRead, rect.height - row);
        readFully(file, chunk, (rows - 1) * fileStride + rowBytes, start + row * fileStride);
        use(chunk, fileStride, row, rows);
      }
    });
  });
}

/** Copies a region's stored samples, undecoded and with rows packed, into kernel memory. */
export function loadSamples(layout: PixelLayout, plane: number, rect: Rect, target: number): void {
  const rowBytes = rect.width * SAMPLE_BYTES[layout.sample];
  if (rect.width === layout.width && !layout.stored && !layout.packing) {
    const start = layout.offset + (plane * layout.height + rect.y) * rowBytes;
    withFile(layout, (file) => readFully(file, target, rect.height * rowBytes, start));
    return;
  }
  readChunks(layout, plane, rect, (address, strideBytes, firstRow, rows) =>
    kernels().copyRows(address, strideBytes, target + firstRow * rowBytes, rowBytes, rowBytes, rows),
  );
}

/** `loadSamples` for every plane, each to its own target. Interleaved planes are read from the file only once. */
export function loadPlanes(layout: PixelLayout, rect: Rect, targets: number[]): void {
  const { packing, sample } = layout;
  if (packing && Math.abs(packing.planeBytes) < packing.pixelBytes) {
    const rowBytes = rect.width * SAMPLE_BYTES[sample];
    gatherChunks(layout, [...targets.keys()], rect, (plane, firstRow) => targets[plane] + firstRow * rowBytes);
  } else for (const [plane, target] of targets.entries()) loadSamples(layout, plane, rect, target);
}

/** Decodes stored samples to floats. Each target row is written up to the next multiple of 8 pixels. */
export function decodeSamples(
  layout: PixelLayout,
  source: number,
  sourceStrideBytes: number,
  target: number,
  targetStrideBytes: number,
  width: number,
  height: number,
): void {
  const { sample, scale, zero, blank = Number.NaN } = layout;
  const code = SAMPLE_CODES[sample];
  kernels().decode(code, source, sourceStrideBytes, target, targetStrideBytes, width, height, scale, zero, blank);
}

/** Reads a region's physical values into kernel memory. */
export function loadFloats(layout: PixelLayout, plane: number, rect: Rect, target: number, strideBytes: number): void {
  readChunks(layout, plane, rect, (address, stride, firstRow, rows) =>
    decodeSamples(layout, address, stride, target + firstRow * strideBytes, strideBytes, rect.width, rows),
  );
}

/** A region's physical values, in stored row order. Only that region is read from the file. */
export function readRegion(
  layout: PixelLayout,
  plane: number,
  rect: Rect,
  result: Float32Array = new Float32Array(rect.width * rect.height),
): Float32Array {
  const { x, y, width, height } = rect;
  if (x < 0 || y < 0 || x + width > layout.width || y + height > layout.height || plane >= layout.planes) {
    throw new NoxaraError("invalid", `The region lies outside ${basename(layout.source ?? layout.path)}.`);
  }
  readChunks(layout, plane, rect, (address, stride, firstRow, rows) =>
    withScratch(() => {
      const floats = allocate(rows * width * 4);
      decodeSamples(layout, address, stride, floats, width * 4, width, rows);
      result.set(floatsAt(floats, rows * width), firstRow * width);
    }),
  );
  return result;
}
