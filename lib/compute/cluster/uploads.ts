// Sends each file to the bucket once, named by its content.
import { createHash } from "node:crypto";
import { appendFile, mkdir, open, readFile, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { NoxaraError } from "../../errors";
import { diskPath } from "../../paths";
import { storageFolder } from "../../settings";
import type { Bucket } from "./bucket";
import { PIECE_BYTES, pieceName, sizeOfFile } from "./job";

/** Gives the file's name in the bucket, once it is there. */
export type Uploader = (path: string, isRaw: boolean) => Promise<string>;

function hashListPath(): string {
  return diskPath(storageFolder(), "cache", "frame-hashes.txt");
}

async function identityOf(path: string): Promise<{ identity: string; bytes: number }> {
  const { dev, ino, size, mtimeNs } = await stat(path, { bigint: true });
  return {
    identity: createHash("sha256").update(`${path} ${dev} ${ino} ${size} ${mtimeNs}`).digest("hex"),
    bytes: Number(size),
  };
}

/** Hashing takes as long as reading, so what an earlier run found is kept. A damaged line is only a miss. */
async function readHashList(): Promise<Map<string, string>> {
  const text = await readFile(hashListPath(), "utf8").catch(() => "");
  return new Map([...text.matchAll(/^([0-9a-f]{64}) ([0-9a-f]{64})$/gm)].map(([, identity, hash]) => [identity, hash]));
}

async function hashOf(path: string, signal: AbortSignal): Promise<string> {
  const hash = createHash("sha256");
  // One buffer, since collecting a stream's chunks takes half as long as hashing them.
  const chunk = Buffer.allocUnsafeSlow(2 ** 20);
  const file = await open(path, "r");
  try {
    for (;;) {
      signal.throwIfAborted();
      const { bytesRead } = await file.read(chunk);
      if (bytesRead === 0) return hash.digest("hex");
      hash.update(chunk.subarray(0, bytesRead));
    }
  } finally {
    await file.close();
  }
}

async function readPiece(path: string, start: number, length: number): Promise<Buffer> {
  const file = await open(path, "r");
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(length), 0, length, start);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export function createUploader(bucket: Bucket, run: string, signal: AbortSignal): Uploader {
  const known = readHashList();
  const uploads = new Map<string, Promise<string>>();

  async function send(path: string, file: string, identity: string): Promise<string> {
    for (let piece = 0; piece * PIECE_BYTES < sizeOfFile(file); piece++) {
      const [name, length] = [
        pieceName(file, piece, run),
        Math.min(PIECE_BYTES, sizeOfFile(file) - piece * PIECE_BYTES),
      ];
      if ((await bucket.sizeOf(name)) === length) continue;
      const bytes = await readPiece(path, piece * PIECE_BYTES, length);
      // Other bytes under this name would spoil every later run.
      if ((await identityOf(path)).identity !== identity)
        throw new NoxaraError("bad_file", `${path} changed while it was uploaded. Run again.`);
      await bucket.write(name, bytes, signal);
    }
    return file;
  }

  async function nameOf(path: string, isRaw: boolean, identity: string, bytes: number): Promise<string> {
    let hash = (await known).get(identity);
    if (!hash) {
      hash = await hashOf(path, signal);
      await mkdir(dirname(hashListPath()), { recursive: true });
      if (isRaw) await appendFile(hashListPath(), `${identity} ${hash}\n`).catch(() => {});
    }
    const file = `${isRaw ? "frames" : "run"}/${hash}-${bytes}`;
    return once(file, () => send(path, file, identity));
  }

  function once(key: string, work: () => Promise<string>): Promise<string> {
    const upload = uploads.get(key) ?? work();
    uploads.set(key, upload);
    return upload;
  }

  return async (path, isRaw) => {
    const { identity, bytes } = await identityOf(path);
    return once(identity, () => nameOf(path, isRaw, identity, bytes));
  };
}
