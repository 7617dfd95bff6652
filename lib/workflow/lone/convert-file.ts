// Writes an image file in the format that its name asks for.
import { randomUUID } from "node:crypto";
import { rename, rm, stat } from "node:fs/promises";
import { basename, dirname, extname } from "node:path";
import { NoxaraError } from "../../errors";
import { fileError } from "../../file-error";
import { writeFitsArray } from "../../formats/fits-array-writer";
import { FITS_EXTENSIONS } from "../../formats/fits-header";
import { readArray, readHeader, readImage } from "../../formats/reader";
import { writeXisf } from "../../formats/xisf-writer";
import { type PictureFormat, writePicture } from "../../modules/picture";
import { diskPath } from "../../paths";

const JPEG_QUALITY = 92;
/** Floats that pass this are camera counts, rather than a 0..1 image with a few bright pixels. */
const HIGHEST_UNIT_VALUE = 16;

type Converter = (input: string, output: string) => Promise<void>;

async function toFits(input: string, output: string): Promise<void> {
  await writeFitsArray(output, await readArray(input));
}

async function toXisf(input: string, output: string): Promise<void> {
  const { fullScale } = await readHeader(input);
  const { image, cards } = await readImage(input);
  const top = fullScale === 255 ? 255 : 65535;
  // Counts stay counts, since cards such as the black level are given in them.
  const gain = (fullScale ?? 0) / top;
  if (!(gain > 0 && gain <= 1 && image.data.every((value) => value >= 0 && value * gain <= 1))) {
    return writeXisf(output, image, cards);
  }
  for (let i = 0; i < image.data.length; i++) image.data[i] *= gain;
  await writeXisf(output, image, cards, { sample: top === 255 ? "u8" : "u16" });
}

function toPicture(format: PictureFormat): Converter {
  return async (input, output) => {
    const { image } = await readImage(input);
    const { data } = image;
    let peak = 0;
    for (let i = 0; i < data.length; i++) if (data[i] > peak && Number.isFinite(data[i])) peak = data[i];
    if (peak > HIGHEST_UNIT_VALUE) for (let i = 0; i < data.length; i++) data[i] /= Math.max(peak, 65535);
    await writePicture(output, image, format, JPEG_QUALITY);
  };
}

const CONVERTERS = new Map<string, Converter>([
  ...FITS_EXTENSIONS.map((extension) => [extension, toFits] as const),
  [".xisf", toXisf],
  [".tif", toPicture("tiff")],
  [".tiff", toPicture("tiff")],
  [".png", toPicture("png")],
  [".jpg", toPicture("jpeg")],
  [".jpeg", toPicture("jpeg")],
]);

/** Sees through links, and through disks that ignore letter case. */
async function isSameFile(...paths: [string, string]): Promise<boolean> {
  const [one, other] = await Promise.all(paths.map((path) => stat(path, { bigint: true }).catch(() => null)));
  return one !== null && one.dev === other?.dev && one.ino === other.ino;
}

/** What is wrong with the name of a file to be written from these inputs, if anything is. */
export async function outputFault(
  output: string,
  inputs: string[],
  endings: string[] = [...CONVERTERS.keys()],
): Promise<string | undefined> {
  if (!endings.includes(extname(output).toLowerCase())) {
    return `OUT: expected a name that ends in one of ${endings.join(", ")}, but got ${JSON.stringify(basename(output))}.`;
  }
  for (const input of inputs) {
    if (await isSameFile(input, output))
      return `${basename(output)} is the file to be read, which is never written to. Give another name.`;
  }
}

export async function requireFolderOf(output: string): Promise<void> {
  if ((await stat(dirname(output)).catch(() => null))?.isDirectory()) return;
  throw new NoxaraError("not_found", `${dirname(output)} is not a folder. Make it first.`);
}

/** A failure leaves an earlier file as it was. */
export async function convertFile(input: string, output: string): Promise<void> {
  const converter = CONVERTERS.get(extname(output).toLowerCase()) ?? toFits;
  const partial = diskPath(dirname(output), `.noxara-${randomUUID()}.partial`);
  try {
    await converter(input, partial);
    await rename(partial, output);
  } catch (error) {
    await rm(partial, { force: true });
    throw fileError(error, output);
  }
}
