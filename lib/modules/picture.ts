import { writeFile } from "node:fs/promises";
import type { Wcs } from "../formats/geometry/projection";
import type { Image } from "../formats/image";
import { interleave } from "../imaging/planes";
import { escapeXml } from "../sky/chart/svg";
import { avmOf } from "./sky/avm";

export type PictureFormat = "jpeg" | "png" | "tiff";

/** A TIFF gets no Exif, so the description goes into XMP too. */
function xmpOf(description: string, position: string): string {
  const text = escapeXml(description);
  return `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:description><rdf:Alt><rdf:li xml:lang="x-default">${text}</rdf:li></rdf:Alt></dc:description></rdf:Description>${position}</rdf:RDF></x:xmpmeta>`;
}

/**
 * Writes values from 0 to 1 as they are: 16 bits a sample in a TIFF, 8 otherwise.
 * With a description the picture is for sharing, and also gets an sRGB profile, and its `wcs`. A `drawing` is SVG.
 */
export async function writePicture(
  path: string,
  image: Image,
  format: PictureFormat,
  quality: number,
  description?: string,
  { wcs, drawing }: { wcs?: Wcs; drawing?: string } = {},
): Promise<void> {
  const { default: sharp } = await import("sharp");
  const { width, height, data } = image;
  const channels = image.planes === 3 ? 3 : 1;
  const deep = format === "tiff";
  const samples = interleave(image, deep ? new Uint16Array(data.length) : new Uint8Array(data.length));
  const spaces = deep ? { 1: "grey16", 3: "rgb16" } : { 1: "b-w", 3: "srgb" };
  const picture = sharp(samples, { raw: { width, height, channels }, limitInputPixels: false })
    // Given 16-bit colour to work in, sharp would take the values for Display P3 and convert them.
    .pipelineColourspace(deep && channels === 3 ? "scrgb" : spaces[drawing ? 3 : channels])
    .toColourspace(spaces[channels]);
  if (drawing) picture.toColourspace("srgb").composite([{ input: Buffer.from(drawing), limitInputPixels: false }]);
  if (description !== undefined) {
    picture
      .withIccProfile("srgb")
      .withExif({ IFD0: { ImageDescription: description || "Astrophotograph", Software: "Noxara" } })
      .withXmp(xmpOf(description, wcs ? avmOf(wcs, image) : ""));
  }
  // Stars are a few pixels wide, so subsampled colour would grey them.
  if (format === "jpeg") picture.jpeg({ quality, chromaSubsampling: "4:4:4" });
  else if (format === "png") picture.png({ compressionLevel: 3 });
  else picture.tiff({ compression: "none" });
  // sharp reads brackets in a file name as options.
  await writeFile(path, await picture.toBuffer());
}
