import type { FileHandle } from "node:fs/promises";
import type { Card, ImageHeader, PixelLayout, RowOrder, SampleType } from "./image";

export type OpenFile = { path: string; handle: FileHandle; bytes: number };

/** Samples plane after plane, with no gaps. A physical value is `zero + scale * sample`. */
export type Decoded = { bytes: Uint8Array; sample: SampleType; scale: number; zero: number; blank?: number };

/** Pixels either lie in the file as they are, or must be decoded. `decode` opens the file again itself. */
export type StoredImage = {
  header: ImageHeader;
  /** Of a video, whose `layout` is its first frame's. */
  everyFrame?(): PixelLayout[];
  /** Damage that leaves the rest readable, worded to follow the file's name. */
  flaw?: string;
} & ({ layout: PixelLayout } | { decode(): Promise<Decoded> });

/** All that a file's image holds, in any number of dimensions, with the fastest axis first. */
export type StoredArray = Decoded & { axes: number[]; cards: Card[]; rowOrder: RowOrder };

/** What `reader.ts` needs of a file format. */
export type Format = {
  /** In lower case, with the dot. */
  extensions: string[];
  /** Reads no pixels. An error's message is the cause, worded to follow "NAME could not be read: ". */
  inspect(file: OpenFile): Promise<StoredImage>;
  /** For a format that can hold more than `inspect` accepts. */
  readArray?(file: OpenFile): Promise<StoredArray>;
};
