import { readFile } from "node:fs/promises";
import type { Card, Image } from "../../formats/image";
import { readImage } from "../../formats/reader";
import { blankImage, planesOf } from "../../imaging/planes";
import { areaOf, wholeOf } from "../../imaging/rect";
import { reduceImage } from "../../imaging/reduce";
import { subjectKindOf } from "../../imaging/subject-card";
import { isLinear } from "../../modules/image-module";
import { createCache, fileKey } from "./cache";
import { type Picture, PREVIEW_PX, pickPixels } from "./picture";
import { OVERVIEW_PX } from "./schema";

/** Two 24-megapixel colour images, to compare. */
const WHOLE_IMAGE_BYTES = 600 * 2 ** 20;
const SAMPLE_PIXELS = 60_000;

type Stored = { image: Image; cards: Card[]; linear: boolean };

const wholeImages = createCache<Stored>(WHOLE_IMAGE_BYTES, ({ image }) => image.data.byteLength);

async function readExported(file: string): Promise<Image> {
  const { default: sharp } = await import("sharp");
  // From a buffer, because sharp reads brackets in a name as options, and remembers files by name.
  const picture = sharp(await readFile(file), { limitInputPixels: false });
  const { depth, channels } = await picture.metadata();
  const deep = depth === "ushort";
  const [grey, colour] = deep ? ["grey16", "rgb16"] : ["b-w", "srgb"];
  const { data, info } = await picture
    .removeAlpha()
    .toColourspace(channels < 3 ? grey : colour)
    .raw({ depth: deep ? "ushort" : "uchar" })
    .toBuffer({ resolveWithObject: true });
  const samples = deep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data;
  const top = deep ? 65535 : 255;
  const image = blankImage(info.width, info.height, info.channels);
  planesOf(image).forEach((pixels, plane) => {
    for (let i = 0, at = plane; i < pixels.length; i++, at += image.planes) pixels[i] = samples[at] / top;
  });
  return image;
}

export async function readStored(file: string): Promise<Stored> {
  if (/\.(jpe?g|png|tiff?)$/i.test(file)) return { image: await readExported(file), cards: [], linear: false };
  const { image, cards } = await readImage(file);
  return { image, cards, linear: isLinear(cards) };
}

/** Holds on to its reductions only. The whole image is read again if it has left the cache. */
export async function storedPicture(file: string): Promise<Picture> {
  const key = fileKey(file);
  const load = (): Promise<Stored> => wholeImages(key, () => readStored(file));
  const { image, cards, linear } = await load();
  // An odd step meets every colour of a mosaic.
  const sample = pickPixels(image, wholeOf(image), Math.floor(Math.sqrt(areaOf(image) / SAMPLE_PIXELS)) | 1);
  const overview = reduceImage(image, OVERVIEW_PX);
  const preview = reduceImage(overview, PREVIEW_PX);
  return {
    key,
    width: image.width,
    height: image.height,
    linear,
    cards,
    subject: subjectKindOf(cards),
    sample: async () => sample,
    overview: async () => overview,
    preview: async () => preview,
    region: async (rect) => pickPixels((await load()).image, rect),
  };
}
