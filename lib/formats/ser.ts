// SER videos: a header, the frames one after another, and perhaps a time for each.
import { readBytes, requireBytes } from "./file-bytes";
import type { Format, OpenFile, StoredImage } from "./format";
import type { PixelLayout } from "./image";
import { checkShape } from "./limits";
import { serCards, serTime } from "./ser-cards";
import { holdsWords, isBigEndian, measureLanes } from "./ser-words";
import { storedVideo } from "./video";

const HEADER_BYTES = 178;
const TIME_BYTES = 8;
const [MONO, RGB, BGR] = [0, 100, 101];
const PATTERNS: Record<number, string | undefined> = { 8: "RGGB", 9: "GRBG", 10: "GBRG", 11: "BGGR" };
const CMY_PATTERNS: Record<number, string | undefined> = { 16: "CYYM", 17: "YCMY", 18: "YMCY", 19: "MYYC" };

function planesOf(colour: number): number {
  if (colour === RGB || colour === BGR) return 3;
  if (colour === MONO || PATTERNS[colour]) return 1;
  const pattern = CMY_PATTERNS[colour];
  if (!pattern) throw new Error(`its header is damaged (${colour} is no colour id). Copy it again from its source`);
  throw new Error(
    `its mosaic is cyan, magenta and yellow (${pattern}), and Noxara demosaics only red, green and blue. Save it as an RGB video in the capture program`,
  );
}

/** A header that says 16 bits is believed, unless the file is exactly as long as 8 bits would make it. */
async function bytesPerSample(file: OpenFile, depth: number, samples: number, stated: number): Promise<1 | 2> {
  if (depth <= 8) return 1;
  const length = file.bytes - HEADER_BYTES;
  const fits = (frameBytes: number): boolean =>
    [frameBytes, frameBytes + TIME_BYTES].some((each) => (stated > 0 ? length === stated * each : length % each === 0));
  if (fits(2 * samples) || !fits(samples)) return 2;
  // A 16-bit file that was cut off halfway has that length too.
  return holdsWords(await measureLanes(file, HEADER_BYTES, Math.min(length, 2 * samples))) ? 2 : 1;
}

/** A recording that was interrupted states no count, or the one that was planned. */
async function countFrames(file: OpenFile, frameBytes: number, stated: number): Promise<number> {
  const length = file.bytes - HEADER_BYTES;
  const timed = length / (frameBytes + TIME_BYTES);
  const hasTimes =
    Number.isInteger(timed) && serTime(await readBytes(file, file.bytes - TIME_BYTES, TIME_BYTES), 0) !== null;
  const held = hasTimes ? timed : Math.floor(length / frameBytes);
  return stated > 0 ? Math.min(stated, held) : held;
}

async function inspect(file: OpenFile): Promise<StoredImage> {
  const header = await readBytes(file, 0, HEADER_BYTES);
  const [colour, flag, width, height, depth, stated] = [18, 22, 26, 30, 34, 38].map((at) => header.readInt32LE(at));
  if (!(width > 0 && height > 0 && depth >= 1 && depth <= 16)) {
    // Some writers put their own name in place of the signature, so it only tells which fault to name.
    if (header.toString("latin1", 0, 5) !== "LUCAM") throw new Error("it is not a SER file, whatever its name says");
    throw new Error(
      `its header is damaged (${width}×${height} pixels of ${depth} bits). Copy it again from its source`,
    );
  }
  const planes = planesOf(colour);
  checkShape(width, height);
  const samples = width * height * planes;
  requireBytes(file, HEADER_BYTES + samples);
  const size = await bytesPerSample(file, depth, samples, stated);
  const frameBytes = samples * size;
  requireBytes(file, HEADER_BYTES + frameBytes);
  const frames = await countFrames(file, frameBytes, stated);
  const bigEndian = size === 2 && isBigEndian(await measureLanes(file, HEADER_BYTES, frameBytes), flag !== 0);
  const [pixelBytes, planeBytes] = [planes * size, colour === BGR ? -size : size];
  const layout: PixelLayout = {
    path: file.path,
    width,
    height,
    planes,
    offset: HEADER_BYTES + (colour === BGR ? 2 * size : 0),
    sample: size === 1 ? "u8" : "u16le",
    scale: 1,
    zero: 0,
    ...((planes > 1 || bigEndian) && { packing: { pixelBytes, rowBytes: width * pixelBytes, planeBytes, bigEndian } }),
  };
  return storedVideo({
    layout,
    cards: serCards(header, PATTERNS[colour]),
    frames,
    distanceOf: (index) => index * frameBytes,
    flaw: frames < stated ? `ends after ${frames} of the ${stated} frames that its header counts` : undefined,
  });
}

export const serFormat: Format = { extensions: [".ser"], inspect };
