import { readFile } from "node:fs/promises";
import type { Card, Image } from "../../formats/image";
import { readImage } from "../../formats/reader";
import { blankImage, planesOf } from "../../imaging/planes";
import { subjectKindOf } from "../../imaging/subject-card";
import { isLinear } from "../../modules/filters/cards";
import type { Loaded } from "../../modules/filters/contract";
import { fileKey } from "./cache";
import { type Picture, pickPixels, reductionsOf } from "./picture";
import { wholeImages } from "./whole-images";

const EXPORTED = /\.(jpe?g|png|tiff?)$/i;

type Stored = { image: Image; cards: Card[]; linear: boolean };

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
  if (EXPORTED.test(file)) return { image: await readExported(file), cards: [], linear: false };
  const { image, cards } = await readImage(file);
  return { image, cards, linear: isLinear(cards) };
}

/** Holds on to its reductions only. The whole image is read again if it has left the cache. */
export async function storedPicture(file: string): Promise<Picture> {
  const key = fileKey(file);
  const load = async (): Promise<Loaded> => (await wholeImages(key, async () => [await readStored(file)]))[0];
  const { image, cards } = await load();
  const [linear, subject] = [!EXPORTED.test(file) && isLinear(cards), subjectKindOf(cards)];
  const { sample, overview, preview } = reductionsOf(image, Number(linear && !subject));
  return {
    key,
    width: image.width,
    height: image.height,
    linear,
    cards,
    subject,
    sample: async () => sample,
    overview: async () => overview,
    preview: async () => preview,
    region: async (rect) => pickPixels((await load()).image, rect),
    whole: async () => (await load()).image,
  };
}
