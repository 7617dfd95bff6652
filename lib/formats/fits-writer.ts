import { closeSync, ftruncateSync, openSync, writeSync } from "node:fs";
import { basename } from "node:path";
import { messageOf, NoxaraError } from "../errors";
import { systemCodeOf } from "../file-error";
import { paddedToBlocks } from "./fits-card";
import { conformCards } from "./fits-conform";
import { encodeHeader } from "./fits-records";
import type { Card, Image, Rect, RowOrder, Size } from "./image";

const BITPIX = { f32be: -32, u8: 8, u16: 16 } as const;
const UNSIGNED_ZERO = 32768;
const BAND_PIXELS = 256 * 1024;

type Sample = keyof typeof BITPIX;
type Shape = Size & { planes: number };

export type FitsOptions = {
  /** Integer samples map 0..1 to their full range, and NaN to 0. */
  sample?: Sample;
  /** States the order that the rows already have. */
  rowOrder?: RowOrder;
};

export type FitsFile = {
  /** Regions may come in any order. What is never written holds a stored 0. */
  writeRegion(plane: number, rect: Rect, data: Float32Array): void;
  close(): void;
};

type Structure = { bitpix: number; axes: number[]; scaling: Record<string, number>; rowOrder: RowOrder };

/** Whatever the cards hold, the header conforms. */
export function imageHeader({ bitpix, axes, scaling, rowOrder }: Structure, cards: Card[]): Buffer {
  return encodeHeader([
    { keyword: "SIMPLE", value: true },
    { keyword: "BITPIX", value: bitpix },
    { keyword: "NAXIS", value: axes.length },
    ...axes.map((value, axis) => ({ keyword: `NAXIS${axis + 1}`, value })),
    ...Object.entries(scaling).map(([keyword, value]) => ({ keyword, value })),
    { keyword: "ROWORDER", value: rowOrder, comment: "Order of the stored rows" },
    ...conformCards(cards),
  ]);
}

function encodeSamples(data: Float32Array, sample: Sample, target: ArrayBuffer): Buffer {
  const bytes = Buffer.from(target, 0, (data.length * Math.abs(BITPIX[sample])) / 8);
  if (sample === "f32be") {
    new Float32Array(target, 0, data.length).set(data);
    return bytes.swap32();
  }
  if (sample === "u8") {
    const clamped = new Uint8ClampedArray(target);
    for (let i = 0; i < data.length; i++) clamped[i] = data[i] * 255;
    return bytes;
  }
  const words = new Int16Array(target, 0, data.length);
  for (let i = 0; i < data.length; i++) {
    const value = data[i];
    words[i] = (value >= 1 ? 65535 : value > 0 ? (value * 65535 + 0.5) | 0 : 0) - UNSIGNED_ZERO;
  }
  return bytes.swap16();
}

function writing<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const full = systemCodeOf(error) === "ENOSPC";
    const cause = full ? "the disk is full. Free some space and run again" : messageOf(error);
    throw new NoxaraError("failed", `${basename(path)} could not be written: ${cause}.`);
  }
}

function writeFully(file: number, bytes: Buffer, position: number): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(file, bytes, done, bytes.length - done, position + done);
}

/** Starts a file whose pixels are written region by region. Whatever the cards hold, the header conforms. */
export function createFits(path: string, shape: Shape, cards: Card[], options: FitsOptions = {}): FitsFile {
  const { sample = "f32be", rowOrder = "TOP-DOWN" } = options;
  const { width, height, planes } = shape;
  const size = Math.abs(BITPIX[sample]) / 8;
  const axes = planes > 1 ? [width, height, planes] : [width, height];
  const scaling: Structure["scaling"] = sample === "u16" ? { BZERO: UNSIGNED_ZERO, BSCALE: 1 } : {};
  const header = imageHeader({ bitpix: BITPIX[sample], axes, scaling, rowOrder }, cards);
  const file = writing(path, () => openSync(path, "w"));
  let closed = false;
  let scratch = new ArrayBuffer(0);

  function close(): void {
    if (closed) return;
    closed = true;
    closeSync(file);
  }

  function writeRegion(plane: number, rect: Rect, data: Float32Array): void {
    const count = rect.width * rect.height;
    const inside = rect.x >= 0 && rect.y >= 0 && rect.x + rect.width <= width && rect.y + rect.height <= height;
    if (closed || !inside || plane < 0 || plane >= planes || data.length < count) {
      throw new NoxaraError("invalid", `The region does not fit ${basename(path)}, or the file is closed.`);
    }
    if (scratch.byteLength < count * size) scratch = new ArrayBuffer(count * size);
    const bytes = encodeSamples(data.subarray(0, count), sample, scratch);
    const start = header.length + ((plane * height + rect.y) * width + rect.x) * size;
    const runBytes = rect.width === width ? bytes.length : rect.width * size;
    writing(path, () => {
      for (let at = 0, row = 0; at < bytes.length; at += runBytes, row++) {
        writeFully(file, bytes.subarray(at, at + runBytes), start + row * width * size);
      }
    });
  }

  try {
    writing(path, () => {
      writeFully(file, header, 0);
      ftruncateSync(file, header.length + paddedToBlocks(width * height * planes * size));
    });
  } catch (error) {
    close();
    throw error;
  }
  return { writeRegion, close };
}

export function writeFits(path: string, image: Image, cards: Card[], options?: FitsOptions): void {
  const { width, height, planes, data } = image;
  const file = createFits(path, image, cards, options);
  const bandRows = Math.ceil(BAND_PIXELS / width);
  try {
    for (let plane = 0; plane < planes; plane++) {
      for (let y = 0; y < height; y += bandRows) {
        const rect = { x: 0, y, width, height: Math.min(bandRows, height - y) };
        file.writeRegion(plane, rect, data.subarray((plane * height + y) * width));
      }
    }
  } finally {
    file.close();
  }
}
