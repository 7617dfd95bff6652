// The catalogues that ship in data/sky.
import { readFileSync } from "node:fs";
import { messageOf, NoxaraError } from "../../errors";
import { packagePath } from "../../paths";

export const FILES = { stars: "tycho2.bin", quads: "quads.bin", objects: "objects.json", names: "star-names.json" };

/** Returns a function that reads and unpacks the file the first time that it is called. */
export function shipped<Contents>(name: string, unpack: (bytes: Buffer) => Contents): () => Contents {
  let contents: Contents | undefined;
  return () => {
    try {
      contents ??= unpack(readFileSync(packagePath("data", "sky", name)));
      return contents;
    } catch (error) {
      throw new NoxaraError("failed", `data/sky/${name} cannot be read (${messageOf(error)}). Install Noxara again.`);
    }
  };
}

type Column<Values> = { new (buffer: ArrayBufferLike, at: number, length: number): Values; BYTES_PER_ELEMENT: number };

/** A packed file is little-endian arrays, one after another. Returns a function that takes the next. */
export function columnsOf(bytes: Buffer): <Values>(type: Column<Values>, length: number) => Values {
  let at = bytes.byteOffset;
  return (type, length) => {
    at += length * type.BYTES_PER_ELEMENT;
    return new type(bytes.buffer, at - length * type.BYTES_PER_ELEMENT, length);
  };
}

export function joinColumns(columns: ArrayBufferView[]): Buffer {
  return Buffer.concat(
    columns.map(({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength)),
  );
}
