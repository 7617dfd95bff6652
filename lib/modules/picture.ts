import { writeFile } from "node:fs/promises";
import type { Image } from "../formats/image";
import { interleave } from "../imaging/planes";

export type PictureFormat = "jpeg" | "png" | "tiff";

/** Writes values from 0 to 1 as they are: 16 bits a sample in a TIFF, 8 otherwise. */
export async function writePicture(path: string, image: Image, format: PictureFormat, quality: number): Promise<void> {
  const { default: sharp } = await import("sharp");
  const { width, height, data } = image;
  const channels = image.planes === 3 ? 3 : 1;
  const deep = format === "tiff";
  const samples = interleave(image, deep ? new Uint16Array(data.length) : new Uint8Array(data.length));
  const spaces = deep ? { 1: "grey16", 3: "rgb16" } : { 1: "b-w", 3: "srgb" };
  const picture = sharp(samples, { raw: { width, height, channels }, limitInputPixels: false })
    .pipelineColourspace(spaces[channels])
    .toColourspace(spaces[channels]);
  // Stars are a few pixels wide, so subsampled colour would grey them.
  if (format === "jpeg") picture.jpeg({ quality, chromaSubsampling: "4:4:4" });
  else if (format === "png") picture.png({ compressionLevel: 3 });
  else picture.tiff({ compression: "none" });
  // sharp reads brackets in a file name as options.
  await writeFile(path, await picture.toBuffer());
}
