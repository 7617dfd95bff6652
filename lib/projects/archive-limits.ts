import { NoxaraError } from "../errors";
import { storageDisk } from "./free-space";

export const ARCHIVE_LIMITS = {
  entries: 100_000,
  /** Of the zip, and of all that it holds. */
  bytes: 2e12,
  /** A JSON file, like the zip's own table of entries, is read into memory whole. */
  inMemoryBytes: 64e6,
  /** Unpacked size over packed. Frames reach about 3, and a zip made to fill a disk 1,000 or more. */
  ratio: 100,
  /** Up to this size the ratio is no danger, and a few blank pictures can exceed it. */
  anyRatioBytes: 100e6,
  /** Left free, so that the other projects can still be saved. */
  spareDiskBytes: 200e6,
};

function gigabytes(bytes: number): string {
  return `${Number((bytes / 1e9).toPrecision(4))} GB`;
}

export function checkEntryCount(count: number, subject: string): void {
  if (count <= ARCHIVE_LIMITS.entries) return;
  const cause = `${subject} holds more than ${ARCHIVE_LIMITS.entries} files and folders, the limit for an archive.`;
  throw new NoxaraError("invalid", `${cause} Copy the project's folder instead.`);
}

export function checkSize(bytes: number, subject: string): void {
  if (bytes <= ARCHIVE_LIMITS.bytes) return;
  const cause = `${subject} holds more than ${gigabytes(ARCHIVE_LIMITS.bytes)}, the limit for an archive.`;
  throw new NoxaraError("invalid", `${cause} Copy the project's folder instead.`);
}

export function checkRatio(bytes: number, packedBytes: number, subject: string): void {
  if (bytes <= Math.max(ARCHIVE_LIMITS.anyRatioBytes, ARCHIVE_LIMITS.ratio * packedBytes)) return;
  const cause = `${subject} would unpack to ${gigabytes(bytes)}, over ${ARCHIVE_LIMITS.ratio} times its own size.`;
  throw new NoxaraError("invalid", `${cause} If you trust it, unpack it by hand into the projects folder.`);
}

export async function checkRoom(bytes: number, subject: string): Promise<void> {
  const needed = bytes + ARCHIVE_LIMITS.spareDiskBytes;
  const { freeBytes } = await storageDisk();
  if (needed <= freeBytes) return;
  const cause = `${subject} needs ${gigabytes(needed)} of disk, and ${gigabytes(freeBytes)} is free.`;
  throw new NoxaraError("invalid", `${cause} Free some space, or set NOXARA_STORAGE to another disk.`);
}
