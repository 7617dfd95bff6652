import type { FileHandle } from "node:fs/promises";
import { configure, Reader } from "@zip.js/zip.js";
import { NoxaraError } from "../errors";
import { ARCHIVE_LIMITS } from "./archive-limits";

configure({ useWebWorkers: false, chunkSize: 2 ** 20 });

/** Lets zip.js read an open file a piece at a time. Node 20's `openAsBlob` stops at 4 GB. */
export class DiskReader extends Reader<FileHandle> {
  constructor(
    private readonly file: FileHandle,
    size: number,
  ) {
    super(file);
    this.size = size;
  }

  override async readUint8Array(position: number, length: number): Promise<Uint8Array> {
    const wanted = Math.max(0, Math.min(length, this.size - position));
    // Only the table of entries is asked for in one piece.
    if (wanted > ARCHIVE_LIMITS.inMemoryBytes) {
      const cause = `The zip's table of entries is larger than ${ARCHIVE_LIMITS.inMemoryBytes / 1e6} MB.`;
      throw new NoxaraError("invalid", `${cause} Zip one project's folder, with nothing else in it.`);
    }
    const bytes = new Uint8Array(wanted);
    let filled = 0;
    while (filled < wanted) {
      const { bytesRead } = await this.file.read(bytes, filled, wanted - filled, position + filled);
      if (bytesRead === 0) throw new NoxaraError("conflict", "A file shrank while it was read. Try again.");
      filled += bytesRead;
    }
    return bytes;
  }
}
