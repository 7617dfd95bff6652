// The one way to read an image, whatever its format.

import { constants, fstatSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, extname } from "node:path";
import { allocate, bytesAt, withScratch } from "../compute/memory";
import { messageOf, NoxaraError } from "../errors";
import { systemCodeOf } from "../file-error";
import { diskPath } from "../paths";
import { aviFormat } from "./avi";
import { cameraRawFormat } from "./camera-raw";
import { readBytes } from "./file-bytes";
import { isStructural } from "./fits-card";
import { fitsFormat } from "./fits-header";
import type { Format, OpenFile, StoredArray, StoredImage } from "./format";
import { rowsReversed } from "./geometry/affine";
import { moveCards } from "./geometry/move-cards";
import { type Card, type Image, type ImageHeader, type PixelLayout, SAMPLE_BYTES } from "./image";
import { pngFormat } from "./png";
import { loadSamples, readRegion } from "./region";
import { decodeOnce } from "./scratch";
import { serFormat } from "./ser";
import { tiffFormat } from "./tiff";
import { conversionAdvice, MOVIE_NAME } from "./video";
import { xisfFormat } from "./xisf";

const FORMATS: Format[] = [fitsFormat, xisfFormat, cameraRawFormat, tiffFormat, pngFormat, serFormat, aviFormat];

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "the file is not there",
  EACCES: "you have no permission to read it",
  EISDIR: "it is not a file",
  ELOOP: "it is a link that leads back to itself",
};

function formatOf(path: string): Format | undefined {
  const name = path.toLowerCase();
  return FORMATS.find((format) => format.extensions.some((extension) => name.endsWith(extension)));
}

export function isReadableName(path: string): boolean {
  return formatOf(path) !== undefined;
}

export function isVideoName(path: string): boolean {
  return [serFormat, aviFormat].some((format) => format === formatOf(path));
}

async function naming<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const known = SYSTEM_CAUSES[systemCodeOf(error) ?? ""];
    throw new NoxaraError("bad_file", `${basename(path)} could not be read: ${known ?? messageOf(error)}.`);
  }
}

/** `version` changes whenever the file does. */
function withFile<Result>(
  path: string,
  use: (format: Format, file: OpenFile, version: string) => Promise<Result>,
): Promise<Result> {
  return naming(path, async () => {
    const format = formatOf(path);
    if (MOVIE_NAME.test(path)) throw new Error(`it is a compressed video. ${conversionAdvice(extname(path))}`);
    if (!format) throw new Error("its format is unknown. Noxara reads FITS, XISF, camera raw, TIFF, PNG, SER and AVI");
    // Opening a named pipe would otherwise never return. Windows has neither such pipes nor the flag.
    const handle = await open(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
    try {
      const status = fstatSync(handle.fd);
      if (!status.isFile()) throw new Error("it is not a file");
      if (status.size === 0) throw new Error("it is empty. Copy it again from its source");
      return await use(format, { path, handle, bytes: status.size }, `${status.ino} ${status.size} ${status.mtimeMs}`);
    } finally {
      await handle.close();
    }
  });
}

/** The header, and the layout too where the pixels need no decoding. */
export function inspectImage(path: string): Promise<StoredImage> {
  return withFile(path, (format, file) => format.inspect(file));
}

/** Reads no pixels, yet refuses a file that is too short to hold them. */
export async function readHeader(path: string): Promise<ImageHeader> {
  return (await inspectImage(path)).header;
}

async function openImage(path: string): Promise<{ header: ImageHeader; layout: PixelLayout }> {
  const { stored, version } = await withFile(path, async (format, file, version) => ({
    stored: await format.inspect(file),
    version,
  }));
  if ("layout" in stored) return stored;
  const layout = await decodeOnce(diskPath(path), version, stored.header, () => naming(path, stored.decode));
  return { header: stored.header, layout };
}

/** Where the physical values lie, for `region.ts` to read: in the file itself, or in its decoded copy. */
export async function openPixels(path: string): Promise<PixelLayout> {
  return (await openImage(path)).layout;
}

/** A layout for each frame of a video, or the one of a still. */
export async function openEveryFrame(path: string): Promise<PixelLayout[]> {
  return (await inspectImage(path)).everyFrame?.() ?? [await openPixels(path)];
}

function unpackedSamples(layout: PixelLayout): Uint8Array {
  const { width, height, planes, sample } = layout;
  const planeBytes = width * height * SAMPLE_BYTES[sample];
  return withScratch(() => {
    const target = allocate(planes * planeBytes);
    for (let plane = 0; plane < planes; plane++) {
      loadSamples(layout, plane, { x: 0, y: 0, width, height }, target + plane * planeBytes);
    }
    return bytesAt(target, planes * planeBytes).slice();
  });
}

/** Every sample as it is stored, also of a cube or a spectrum. Of a video, the first frame's. */
export function readArray(path: string): Promise<StoredArray> {
  return withFile(path, async (format, file) => {
    if (format.readArray) return format.readArray(file);
    const stored = await format.inspect(file);
    const { width, height, planes, cards, rowOrder } = stored.header;
    const shape = { axes: planes > 1 ? [width, height, planes] : [width, height], cards, rowOrder };
    if ("decode" in stored) return { ...shape, ...(await stored.decode()) };
    const { offset, sample, scale, zero, blank } = stored.layout;
    const bytes = stored.layout.packing
      ? unpackedSamples(stored.layout)
      : await readBytes(file, offset, width * height * planes * SAMPLE_BYTES[sample]);
    return { ...shape, bytes, sample, scale, zero, blank };
  });
}

/** Wide integers mostly hold a 16-bit camera's counts; sums of them need their own peak. */
function measureFullScale(data: Float32Array): number {
  let peak = 65535;
  for (let i = 0; i < data.length; i++) if (data[i] > peak) peak = data[i];
  return peak;
}

export function flipRows(plane: Float32Array, width: number): void {
  const held = new Float32Array(width);
  for (let top = 0, bottom = plane.length - width; top < bottom; top += width, bottom -= width) {
    held.set(plane.subarray(top, top + width));
    plane.copyWithin(top, bottom, bottom + width);
    plane.set(held, bottom);
  }
}

/** The cards that hold for the image once its top row comes first. */
export function uprightCards({ cards, rowOrder, width, height }: ImageHeader): Card[] {
  const lasting = cards.filter((card) => !isStructural(card.keyword));
  return rowOrder === "TOP-DOWN"
    ? lasting
    : moveCards(lasting, { size: { width, height }, toInput: rowsReversed(height) });
}

/** The whole image, top row first. Integers are scaled to 0..1; floats stay as they are. */
export async function readImage(path: string): Promise<{ image: Image; cards: Card[] }> {
  const { header, layout } = await openImage(path);
  const { width, height, planes } = header;
  const data = new Float32Array(width * height * planes);
  for (let plane = 0; plane < planes; plane++) {
    const pixels = data.subarray(plane * width * height, (plane + 1) * width * height);
    readRegion(layout, plane, { x: 0, y: 0, width, height }, pixels);
    if (header.rowOrder === "BOTTOM-UP") flipRows(pixels, width);
  }
  if (!layout.sample.startsWith("f")) {
    const fullScale = header.fullScale ?? measureFullScale(data);
    for (let i = 0; i < data.length; i++) data[i] /= fullScale;
  }
  return { image: { width, height, planes, data }, cards: uprightCards(header) };
}
