import { rename, rm, stat } from "node:fs/promises";
import { basename, dirname, extname } from "node:path";
import { NoxaraError } from "../errors";
import { fileError } from "../file-error";
import { writeFitsArray } from "../formats/fits-array-writer";
import { FITS_EXTENSIONS } from "../formats/fits-header";
import { readArray, readHeader, readImage } from "../formats/reader";
import { writeXisf } from "../formats/xisf-writer";
import { type PictureFormat, writePicture } from "../modules/picture";
import { diskPath } from "../paths";
import { EXIT, print, printJson, tell, UsageError } from "./output";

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

export async function convert(from: string, to: string, options: { json?: boolean }): Promise<number> {
  const [input, output] = [diskPath(from), diskPath(to)];
  const converter = CONVERTERS.get(extname(output).toLowerCase());
  if (!converter) {
    const endings = [...CONVERTERS.keys()].join(", ");
    throw new UsageError(`OUT: expected a name that ends in one of ${endings}, but got ${JSON.stringify(to)}.`);
  }
  if (await isSameFile(input, output)) {
    throw new UsageError(
      `${basename(output)} is the file to be converted, which is never written to. Give another name.`,
    );
  }
  const folder = dirname(output);
  if (!(await stat(folder).catch(() => null))?.isDirectory()) {
    throw new NoxaraError("not_found", `${folder} is not a folder. Make it first.`);
  }
  // A failure leaves an earlier file as it was.
  const partial = diskPath(folder, `.noxara-${process.pid}.partial`);
  try {
    await converter(input, partial);
    await rename(partial, output);
  } catch (error) {
    await rm(partial, { force: true });
    throw fileError(error, output);
  }
  // A cube or a spectrum converts, though it has no image header.
  const { videoFrames = 1 } = await readHeader(input).catch(() => ({ videoFrames: undefined }));
  if (videoFrames > 1) {
    const frames = videoFrames.toLocaleString("en");
    tell(
      `${basename(input)} is a video of ${frames} frames, and only the first was converted. To stack them, run "noxara process" on its folder.`,
    );
  }
  if (options.json) printJson({ input, output });
  else print(output);
  return EXIT.success;
}
