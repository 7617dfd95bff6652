import type { FileHandle } from "node:fs/promises";
import type { ImageHeader, PixelLayout } from "./image";

export type OpenFile = { path: string; handle: FileHandle; bytes: number };

export type StoredImage = { header: ImageHeader; layout: PixelLayout };

/** What `reader.ts` needs of a file format. */
export type Format = {
  /** In lower case, with the dot. */
  extensions: string[];
  /** Reads no pixels. An error's message is the cause, worded to follow "NAME could not be read: ". */
  inspect(file: OpenFile): Promise<StoredImage>;
};
