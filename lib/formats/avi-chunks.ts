// Finds an AVI's frames by walking its chunks, since the index of an interrupted recording is missing or wrong.
import { fstatSync, readSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { readBytes } from "./file-bytes";
import type { OpenFile } from "./format";
import { MAX_VIDEO_FRAMES } from "./limits";
import { checkFrameCount } from "./video";

/** Their sizes are ignored: a recorder fills them in last, and they overflow at 4 GB. */
const ENTERED_LISTS = ["AVI ", "AVIX", "hdrl", "strl", "movi", "rec "];
/** A BITMAPINFOHEADER of the newest kind, and 256 colours. */
const LONGEST_FORMAT_BYTES = 124 + 1024;
const MOST_CHUNKS = 8 * MAX_VIDEO_FRAMES;
const CHUNKS_PER_TURN = 500;
const WALKS_KEPT = 8;

export type AviChunks = {
  /** The first video stream's BITMAPINFO. */
  format?: Buffer;
  /** Of that stream's chunks that are whole and not empty. */
  frames: { offset: number; bytes: number }[];
  /** The walk met the end of the file, or nonsense, inside a chunk. */
  isCut: boolean;
};

/** A file is inspected several times in a run, and a walk touches every frame. */
const walks = new Map<string, AviChunks>();

async function walk(file: OpenFile): Promise<AviChunks> {
  const found: AviChunks = { frames: [], isCut: false };
  const head = Buffer.alloc(12);
  let [streams, stream, at] = [0, "", 0];
  for (let chunks = 1; at + 8 <= file.bytes; chunks++) {
    if (chunks > MOST_CHUNKS) throw new Error("it is damaged (it has too many chunks). Copy it again from its source");
    if (chunks % CHUNKS_PER_TURN === 0) await setImmediate();
    // Thousands of tiny reads take many times longer through the thread pool.
    readSync(file.handle.fd, head.fill(0), 0, head.length, at);
    const [id, bytes, kind] = [head.toString("latin1", 0, 4), head.readUInt32LE(4), head.toString("latin1", 8)];
    if ((id === "RIFF" || id === "LIST") && ENTERED_LISTS.includes(kind)) {
      at += head.length;
      continue;
    }
    const offset = at + 8;
    if (!/^[ -~]{4}$/.test(id) || offset + bytes > file.bytes) return { ...found, isCut: !/^(idx1|\0+)$/.test(id) };
    if (id === "strh") {
      if (kind === "vids" && !stream) stream = String(streams).padStart(2, "0");
      streams++;
    } else if (id === "strf" && stream) {
      found.format ??= await readBytes(file, offset, Math.min(bytes, LONGEST_FORMAT_BYTES));
    } else if (bytes > 0 && (id === `${stream}db` || id === `${stream}dc`)) {
      checkFrameCount(found.frames.push({ offset, bytes }));
    }
    at = offset + bytes + (bytes % 2);
  }
  return found;
}

export async function findAviChunks(file: OpenFile): Promise<AviChunks> {
  const { ino, size, mtimeMs, ctimeMs } = fstatSync(file.handle.fd);
  const key = `${ino} ${size} ${mtimeMs} ${ctimeMs} ${file.path}`;
  const found = walks.get(key) ?? (await walk(file));
  walks.set(key, found);
  for (const old of [...walks.keys()].slice(0, -WALKS_KEPT)) walks.delete(old);
  return found;
}
