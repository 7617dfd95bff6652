// An image that is stored as compressed tiles, one to a table row (FITS Standard 4.0, section 10).
import { setImmediate } from "node:timers/promises";
import { messageOf } from "../errors";
import { QUANTIZE_METHODS } from "./fits-quantize";
import { describeTable } from "./fits-table";
import { CODECS, decodeTile, type TileCoding } from "./fits-tile";
import { cardValue, countOf, damagedCard, numberOf, product, shapeOf, type Unit } from "./fits-unit";
import { type Card, SAMPLE_BYTES } from "./image";

/** Cards of the table and of the compression, as against those of the image. */
const WRAPPING =
  /^(XTENSION|BITPIX|NAXIS\d*|[PG]COUNT|TFIELDS|THEAP|T(TYPE|FORM|UNIT|SCAL|ZERO|NULL|DIM)\d+|CHECKSUM|DATASUM|Z(IMAGE|CMPTYPE|(TILE|NAME|VAL)\d+|MASKCMP|QUANTIZ|DITHER0|SIMPLE|TENSION|EXTEND|BLOCKED|[PG]COUNT|HECKSUM|DATASUM|BLANK|SCALE|ZERO))$/;
const LOWEST = { u8: 0, i16be: -(2 ** 15), i32be: -(2 ** 31), i64be: -(2 ** 31), f32be: undefined, f64be: undefined };
/** After so many bytes the process gets a turn to answer requests. */
const TURN_BYTES = 2 ** 21;

/** `cards` are those that the image would have, were it not compressed. */
export type TiledImage = TileCoding & { axes: number[]; tileAxes: number[]; cards: Card[] };

function imageCards(cards: Card[]): Card[] {
  return cards
    .filter(({ keyword, value }) => !WRAPPING.test(keyword) && !(keyword === "EXTNAME" && value === "COMPRESSED_IMAGE"))
    .map((card) => (/^Z(BITPIX|NAXIS\d*)$/.test(card.keyword) ? { ...card, keyword: card.keyword.slice(1) } : card));
}

function parameterOf(cards: Card[], name: string): number | undefined {
  const naming = cards.find(({ keyword, value }) => /^ZNAME\d+$/.test(keyword) && String(value).toUpperCase() === name);
  return naming && Number(cardValue(cards, naming.keyword.replace("NAME", "VAL")));
}

export function describeTiles(unit: Unit): TiledImage {
  const { cards } = unit;
  const { axes, sample } = shapeOf(cards, "Z");
  const table = describeTable(unit);
  if (!table.columns.has("COMPRESSED_DATA")) throw new Error("its header is damaged (it has no column of tiles)");
  const algorithm = String(cardValue(cards, "ZCMPTYPE")).toUpperCase();
  const codec = CODECS.get(algorithm);
  if (!codec) throw new Error(`its compression, ${algorithm}, is unknown. Save it without compression`);
  const tileAxes = axes.map((length, axis) => countOf(cards, `ZTILE${axis + 1}`, axis === 0 ? length : 1));
  const tiles = product(axes.map((length, axis) => Math.ceil(length / tileAxes[axis])));
  if (tiles !== table.rows) throw new Error(`its header is damaged (${table.rows} tiles do not make up its image)`);
  const method = String(cardValue(cards, "ZQUANTIZ") ?? "NO_DITHER").toUpperCase();
  if (method !== "NONE" && !QUANTIZE_METHODS.includes(method)) throw damagedCard(cards, "ZQUANTIZ");
  const keywords = Object.fromEntries(["ZSCALE", "ZZERO", "ZBLANK"].map((name) => [name, numberOf(cards, name)]));
  return {
    axes,
    tileAxes,
    sample,
    cards: imageCards(cards),
    table,
    codec,
    keywords,
    method,
    ditherSeed: countOf(cards, "ZDITHER0", 1),
    blank: numberOf(cards, "BLANK") ?? keywords.ZBLANK ?? (table.columns.has("ZBLANK") ? LOWEST[sample] : undefined),
    unsigned: sample === "i16be" && numberOf(cards, "BZERO") === 32768,
    pixelBytes: parameterOf(cards, "BYTEPIX") ?? 4,
    blockSize: parameterOf(cards, "BLOCKSIZE") ?? 32,
    smooth: Boolean(parameterOf(cards, "SMOOTH")),
  };
}

/** The position of the `index`th cell in a grid, the first axis running fastest. */
function positionOf(index: number, lengths: number[]): number[] {
  let rest = index;
  return lengths.map((length) => {
    const position = rest % length;
    rest = (rest - position) / length;
    return position;
  });
}

/** Takes the table with its heap, and gives the samples that an uncompressed file would hold. */
export async function decodeTiles(image: TiledImage, data: Buffer): Promise<Buffer> {
  const { axes, tileAxes, table } = image;
  const size = SAMPLE_BYTES[image.sample];
  const grid = axes.map((length, axis) => Math.ceil(length / tileAxes[axis]));
  let result = Buffer.alloc(0);
  for (let row = 0, sinceTurn = 0; row < table.rows; row++) {
    const origin = positionOf(row, grid).map((position, axis) => position * tileAxes[axis]);
    const lengths = origin.map((start, axis) => Math.min(tileAxes[axis], axes[axis] - start));
    let tile: Buffer;
    try {
      tile = decodeTile(image, data, row, product(lengths));
    } catch (error) {
      throw new Error(`it is damaged (tile ${row + 1} ${messageOf(error)}). Copy it again from its source`);
    }
    // Not before one tile has borne out the size in the header.
    if (row === 0) result = Buffer.alloc(product(axes) * size);
    const lineBytes = lengths[0] * size;
    for (let at = 0; at < tile.length; at += lineBytes) {
      const within = positionOf(at / size, lengths);
      const start = axes.reduceRight((index, length, axis) => index * length + origin[axis] + within[axis], 0);
      tile.copy(result, start * size, at, at + lineBytes);
    }
    sinceTurn += tile.length;
    if (sinceTurn > TURN_BYTES) sinceTurn = await setImmediate(0);
  }
  return result;
}
