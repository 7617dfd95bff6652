import { isCommentary, isStructural, paddedToBlocks } from "./fits-card";
import { readData, type Source, withSource } from "./fits-source";
import { decodeTiles, describeTiles } from "./fits-tiles";
import { cardValue, dataBytesOf, numberOf, product, readUnit, shapeOf, type Unit } from "./fits-unit";
import type { Decoded, Format, OpenFile, StoredArray, StoredImage } from "./format";
import { type Card, SAMPLE_BYTES, type SampleType } from "./image";
import { checkDecodedBytes, checkShape } from "./limits";

const MAX_UNITS = 1000;

/** `offset` is given where the samples lie in the file as they are. */
type Found = Omit<StoredArray, "bytes"> & { offset?: number; read(): Promise<Uint8Array> };

function isTiled({ cards }: Unit): boolean {
  return cardValue(cards, "ZIMAGE") === true && cardValue(cards, "XTENSION") === "BINTABLE";
}

/** 0 for a unit that holds no pixels. */
function dimensionsOf(unit: Unit): number {
  if (!isTiled(unit) && (cardValue(unit.cards, "XTENSION") ?? "IMAGE") !== "IMAGE") return 0;
  const { axes } = isTiled(unit) ? shapeOf(unit.cards, "Z") : unit;
  return axes.includes(0) ? 0 : axes.length;
}

function inherit(primary: Card[], own: Card[]): Card[] {
  const overridden = new Set(own.map((card) => card.keyword));
  const inherited = primary.filter(
    ({ keyword }) =>
      isCommentary(keyword) || (!overridden.has(keyword) && (keyword === "ROWORDER" || !isStructural(keyword))),
  );
  return [...inherited, ...own];
}

/** Wide or rescaled integers rarely fill their range, so their type says nothing about saturation. */
function fullScaleOf(sample: SampleType, scale: number, zero: number): number | null {
  if (scale !== 1 || (sample !== "u8" && sample !== "i16be")) return null;
  const top = zero + (sample === "u8" ? 255 : 32767);
  return top > 0 ? top : null;
}

/** The first image, or else the first one-dimensional array. */
async function findUnit(source: Source): Promise<{ primary: Unit; unit: Unit }> {
  const primary = await readUnit(source, 0);
  if (!primary) throw new Error("it is not a FITS file, whatever its name says");
  let unit: Unit | undefined = primary;
  let line: Unit | undefined;
  for (let count = 0; unit && count < MAX_UNITS; count++) {
    const dimensions = dimensionsOf(unit);
    if (dimensions > 1) return { primary, unit };
    if (dimensions === 1) line ??= unit;
    unit = await readUnit(source, unit.dataOffset + paddedToBlocks(dataBytesOf(unit)));
  }
  if (line) return { primary, unit: line };
  throw new Error("it holds no image");
}

/** `check` may refuse the shape, before the file's length is looked at. */
async function findArray(file: OpenFile, source: Source, check: (axes: number[]) => void): Promise<Found> {
  const { primary, unit } = await findUnit(source);
  const tiles = isTiled(unit) ? describeTiles(unit) : undefined;
  const { axes, sample, cards: own } = tiles ?? unit;
  check(axes);
  const bytes = product(axes) * SAMPLE_BYTES[sample];
  if (tiles) checkDecodedBytes(bytes);
  const storedBytes = tiles ? dataBytesOf(unit) : bytes;
  source.require(unit.dataOffset + storedBytes);
  const cards = unit === primary ? own : inherit(primary.cards, own);
  return {
    axes,
    sample,
    cards,
    scale: numberOf(cards, "BSCALE") || 1,
    zero: numberOf(cards, "BZERO") ?? 0,
    blank: sample.startsWith("f") ? undefined : (tiles?.blank ?? numberOf(cards, "BLANK")),
    // The standard's bottom-up is not the default: capture programs that state no order write top-down.
    rowOrder: /^\s*BOTTOM/i.test(String(cardValue(cards, "ROWORDER"))) ? "BOTTOM-UP" : "TOP-DOWN",
    offset: tiles || source.packed ? undefined : unit.dataOffset,
    async read() {
      checkDecodedBytes(storedBytes);
      const data = await readData(file, unit.dataOffset, storedBytes);
      return tiles ? decodeTiles(tiles, data) : data;
    },
  };
}

function planesOf(axes: number[]): number {
  const planes = product(axes.slice(2));
  // PixInsight stores an alpha channel as a fourth plane.
  return planes === 4 ? 3 : planes;
}

function checkImage(axes: number[]): void {
  if (axes.length === 1) throw new Error("it holds no image, only a one-dimensional array");
  const planes = planesOf(axes);
  if (planes !== 1 && planes !== 3) {
    throw new Error(`it is a cube of ${planes} planes, and an image has one or three. Save each plane as a file`);
  }
  checkShape(axes[0], axes[1]);
}

async function inspect(file: OpenFile): Promise<StoredImage> {
  const found = await withSource(file, (source) => findArray(file, source, checkImage));
  const { axes, cards, rowOrder, offset, read, ...samples } = found;
  const shape = { width: axes[0], height: axes[1], planes: planesOf(axes) };
  const header = { ...shape, cards, rowOrder, fullScale: fullScaleOf(samples.sample, samples.scale, samples.zero) };
  if (offset !== undefined) return { header, layout: { path: file.path, ...shape, offset, ...samples } };
  const length = shape.width * shape.height * shape.planes * SAMPLE_BYTES[samples.sample];
  return { header, decode: async (): Promise<Decoded> => ({ bytes: (await read()).subarray(0, length), ...samples }) };
}

async function readArray(file: OpenFile): Promise<StoredArray> {
  const { offset: _, read, ...array } = await withSource(file, (source) => findArray(file, source, () => {}));
  return { ...array, bytes: await read() };
}

export const FITS_EXTENSIONS = [".fits", ".fit", ".fts"];

/** The first image of a FITS file, in the primary unit or an extension. */
export const fitsFormat: Format = {
  extensions: [...FITS_EXTENSIONS.flatMap((name) => [name, `${name}.gz`]), ".fz", ".fz.gz"],
  inspect,
  readArray,
};
