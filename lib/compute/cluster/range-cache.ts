// A worker's copies of parts of files. Each is a sparse file, so a task reads it just as it would read the original.
import { EventEmitter, once, setMaxListeners } from "node:events";
import { createReadStream, createWriteStream, rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { eachAtOnce } from "../../at-once";
import type { Bucket, ByteRange } from "./bucket";
import { bytesIn, mergeRanges, overlapOf, withoutRanges } from "./byte-ranges";
import { type FileRead, PIECE_BYTES, pieceName, sizeOfFile } from "./job";

/** A request costs more than fetching this much that is not needed. */
const GAP_BYTES = 4096;

type Copy = FileRead & { path: string; ready: Promise<void>; isWhole: boolean; users: number };

export type RangeCache = {
  /** `work` gets a local path for each file, good until it ends. Waits while other jobs fill the cache. */
  holding<Result>(
    reads: FileRead[],
    run: string,
    signal: AbortSignal,
    work: (paths: Map<string, string>) => Promise<Result>,
  ): Promise<Result>;
  downloadedBytes(): number;
};

function joinReads(reads: FileRead[]): FileRead[] {
  const byFile = new Map<string, ByteRange[]>();
  for (const { file, ranges } of reads)
    byFile.set(file, mergeRanges([...(byFile.get(file) ?? []), ...ranges], sizeOfFile(file), GAP_BYTES));
  return [...byFile].map(([file, ranges]) => ({ file, ranges }));
}

async function writeAt(path: string, [start, end]: ByteRange, source: Readable): Promise<void> {
  const target = createWriteStream(path, { flags: "r+", start });
  await pipeline(source, target);
  if (target.bytesWritten !== end - start)
    throw new Error(`The store sent ${target.bytesWritten} bytes of the ${end - start} asked for.`);
}

/** It passes `limitBytes` only for a single job that needs more, and while one copy is made from another. */
export function createRangeCache(bucket: Bucket, limitBytes: number, pathFor: (name: string) => string): RangeCache {
  /** Least recently used first. */
  const copies = new Set<Copy>();
  const copiesOf = new Map<string, Set<Copy>>();
  const releases = new EventEmitter().setMaxListeners(0);
  let [storedBytes, promisedBytes, downloadedBytes, serial] = [0, 0, 0, 0];

  function drop(copy: Copy): void {
    if (!copies.delete(copy)) return;
    copiesOf.get(copy.file)?.delete(copy);
    storedBytes -= bytesIn(copy.ranges);
    rmSync(copy.path, { force: true });
  }

  function makeRoom(bytes: number): void {
    for (const copy of copies) {
      if (storedBytes + bytes <= limitBytes) return;
      if (copy.users === 0) drop(copy);
    }
  }

  async function fill(
    { file, ranges, path }: FileRead & { path: string },
    donors: Copy[],
    run: string,
    signal: AbortSignal,
  ): Promise<void> {
    await writeFile(path, "");
    let missing = ranges;
    for (const donor of donors) {
      await donor.ready.catch(() => {});
      const shared = donor.isWhole ? overlapOf(missing, donor.ranges) : [];
      for (const [start, end] of shared)
        await writeAt(path, [start, end], createReadStream(donor.path, { start, end: end - 1 }));
      missing = withoutRanges(missing, shared);
    }
    for (const [start, end] of missing) {
      for (let piece = Math.floor(start / PIECE_BYTES); piece * PIECE_BYTES < end; piece++) {
        const first = piece * PIECE_BYTES;
        const [from, to] = [Math.max(start, first), Math.min(end, first + PIECE_BYTES)];
        await writeAt(
          path,
          [from, to],
          await bucket.open(pieceName(file, piece, run), [from - first, to - first], signal),
        );
        downloadedBytes += to - from;
      }
    }
  }

  /** The copy has one more user when this returns. */
  function take(read: FileRead, run: string, signal: AbortSignal): Copy {
    const others = copiesOf.get(read.file) ?? new Set<Copy>();
    const donors = [...others].filter(({ ranges }) => overlapOf(ranges, read.ranges).length > 0);
    // Only a copy of just these ranges is shared, so that a job pins no more than it was admitted for.
    const same = donors.find(({ ranges }) => String(ranges) === String(read.ranges));
    if (same) {
      same.users++;
      copies.delete(same);
      copies.add(same);
      return same;
    }
    makeRoom(bytesIn(read.ranges));
    const kept = donors.filter((donor) => copies.has(donor));
    for (const donor of kept) donor.users++;
    const path = pathFor(`${serial++}.part`);
    const ready = fill({ ...read, path }, kept, run, signal)
      .then(() => void Object.assign(copy, { isWhole: true }))
      .finally(() => kept.forEach(release));
    const copy: Copy = { ...read, path, ready, isWhole: false, users: 1 };
    copies.add(copy);
    copiesOf.set(read.file, others.add(copy));
    storedBytes += bytesIn(read.ranges);
    return copy;
  }

  function release(copy: Copy): void {
    if (--copy.users === 0 && !copy.isWhole) drop(copy);
  }

  return {
    async holding(reads, run, signal, work) {
      setMaxListeners(0, signal);
      const joined = joinReads(reads);
      const needed = bytesIn(joined.flatMap(({ ranges }) => ranges));
      while (promisedBytes > 0 && promisedBytes + needed > limitBytes) await once(releases, "release", { signal });
      promisedBytes += needed;
      const taken: Copy[] = [];
      try {
        await eachAtOnce(joined, async (read) => {
          const copy = take(read, run, signal);
          taken.push(copy);
          await copy.ready;
        });
        return await work(new Map(taken.map(({ file, path }) => [file, path])));
      } finally {
        taken.forEach(release);
        makeRoom(0);
        promisedBytes -= needed;
        releases.emit("release");
      }
    },
    downloadedBytes: () => downloadedBytes,
  };
}
