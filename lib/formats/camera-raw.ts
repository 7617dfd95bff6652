// A camera's raw file as the sensor gave it: not demosaiced, scaled or turned upright.
import { type DngTags, readDngTags } from "./dng-tags";
import type { Decoded, Format, OpenFile, StoredImage } from "./format";
import type { Card, ImageHeader } from "./image";
import { type RawMetadata, withRawFile } from "./libraw";
import { checkShape } from "./limits";
import { shotCards } from "./shot-cards";

const EXTENSIONS = "cr2 cr3 crw nef nrw arw srf sr2 dng raf orf rw2 rwl pef srw 3fr iiq mef mos mrw erf kdc dcr";
/** LibRaw's `filters` for Fujifilm's 6×6 mosaic. */
const X_TRANS = 9;
/** Above the largest camera's files, and within what LibRaw's 2 GB of memory can unpack. */
const MAX_FILE_MB = 640;
const REMEMBERED_FILES = 2000;

/** LibRaw needs a whole file to tell its header, and a stack asks for each frame's many times. */
const remembered = new Map<string, ImageHeader>();

/** `filters` holds two bits for each pixel of 8 rows by 2 columns, from the first visible pixel. */
function patternOf({ filters = 0, cdesc = "", colors }: RawMetadata): string {
  if (filters === 0 && colors === 1) return "NONE";
  const pattern = [0, 2, 4, 6].map((shift) => cdesc[(filters >>> shift) & 3]).join("");
  const repeats = filters >>> 8 === (filters & 0xffffff);
  if (repeats && /^(RGGB|BGGR|GRBG|GBRG)$/.test(pattern)) return pattern;
  const kind = filters === X_TRANS ? "a Fujifilm X-Trans mosaic" : filters ? "a mosaic of another kind" : "full colour";
  throw new Error(`it holds ${kind}, and Noxara reads Bayer and mono raws. Convert it to a linear 16-bit TIFF`);
}

function meanOf(levels: number[] = []): number {
  const known = levels.slice(0, 4).filter((level) => level > 0 && level < 65536);
  return known.reduce((total, level) => total + level / known.length, 0);
}

/** 0 where only unpacking tells: this build of LibRaw hides the levels that it holds for each colour. */
function statedBlack({ color_data, canon, fuji }: RawMetadata, dng: DngTags): number {
  return color_data?.black || meanOf(dng.blackLevels) || meanOf(canon?.ChannelBlackLevel) || meanOf(fuji?.BlackLevel);
}

function clockOf(timestamp: number): string {
  if (!(timestamp > 0 && timestamp < 2 ** 32)) return "";
  const zoneSeconds = new Date(timestamp * 1000).getTimezoneOffset() * 60;
  return new Date((timestamp - zoneSeconds) * 1000).toISOString().slice(0, 19);
}

function headerOf(metadata: RawMetadata, dng: DngTags): ImageHeader {
  const pattern = patternOf(metadata);
  // The size comes turned as the camera was held, but darks and flats must line up with the sensor.
  const turned = metadata.flip >= 5 && metadata.flip <= 7;
  const [width, height] = turned ? [metadata.height, metadata.width] : [metadata.width, metadata.height];
  checkShape(metadata.raw_width, metadata.raw_height, metadata.raw_width * metadata.raw_height * 2);
  const cards: Card[] = [
    ...shotCards({
      make: metadata.camera_make,
      model: metadata.camera_model,
      exposureSeconds: metadata.shutter,
      iso: metadata.iso_speed || dng.iso,
      focalLengthMm: metadata.focal_len,
      focalRatio: metadata.aperture,
      time: clockOf(metadata.timestamp),
    }),
    { keyword: "BAYERPAT", value: pattern },
    { keyword: "BLACKLVL", value: statedBlack(metadata, dng), comment: "Counts with no light" },
  ];
  return { width, height, planes: 1, cards, rowOrder: "TOP-DOWN", fullScale: metadata.color_data?.maximum || 65535 };
}

async function decode(path: string, { width, height, cards }: ImageHeader): Promise<Decoded> {
  const stated = cards.some(({ keyword, value }) => keyword === "BLACKLVL" && value !== 0);
  const { sensor, hiddenBlack } = await withRawFile(path, (raw) => {
    const sensor = raw.rawImageData();
    return { sensor, hiddenBlack: stated ? 0 : (raw.metadata(true).color_data?.black ?? 0) };
  });
  if (!sensor || sensor.left_margin + width > sensor.raw_width || sensor.top_margin + height > sensor.raw_height) {
    throw new Error("its sensor data is not a plain mosaic. Convert it to a linear 16-bit TIFF");
  }
  const { data, raw_width: stride, top_margin: top, left_margin: left } = sensor;
  const visible = new Uint16Array(width * height);
  for (let y = 0, from = top * stride + left; y < height; y++, from += stride) {
    visible.set(data.subarray(from, from + width), y * width);
  }
  // A level that the header could not give is taken off here, so that its BLACKLVL of 0 holds.
  return { bytes: new Uint8Array(visible.buffer), sample: "u16le", scale: 1, zero: 0 - hiddenBlack };
}

async function readRawHeader(file: OpenFile): Promise<ImageHeader> {
  const metadata = await withRawFile(file.path, (raw) => raw.metadata(true));
  return headerOf(metadata, metadata.dng_version ? await readDngTags(file) : {});
}

async function inspect(file: OpenFile): Promise<StoredImage> {
  const { path, handle, bytes } = file;
  if (bytes > MAX_FILE_MB * 1024 * 1024) throw new Error(`it is larger than the limit of ${MAX_FILE_MB} MB for a raw`);
  const key = `${bytes} ${(await handle.stat()).ctimeMs} ${path}`;
  const header = remembered.get(key) ?? (await readRawHeader(file));
  if (remembered.size >= REMEMBERED_FILES) remembered.clear();
  remembered.set(key, header);
  return { header: structuredClone(header), decode: () => decode(path, header) };
}

export const cameraRawFormat: Format = { extensions: EXTENSIONS.split(" ").map((name) => `.${name}`), inspect };
