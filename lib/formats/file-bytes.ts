import { open } from "node:fs/promises";
import type { OpenFile } from "./format";

/** Refuses a range that passes the file's end, before anything is allocated for it. */
export function requireBytes(file: Pick<OpenFile, "bytes">, end: number): void {
  if (end > file.bytes)
    throw new Error(`it is truncated (${file.bytes} of ${end} bytes). Copy it again from its source`);
}

export async function readBytes(file: OpenFile, position: number, length: number): Promise<Buffer> {
  requireBytes(file, position + length);
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let done = 0; done < length; ) {
    const { bytesRead } = await file.handle.read(bytes, done, Math.min(length - done, 2 ** 30), position + done);
    if (bytesRead === 0) requireBytes({ bytes: position + done }, position + length);
    done += bytesRead;
  }
  return bytes;
}

/** For a file that was inspected, and has been closed since. */
export async function rereadBytes(file: OpenFile, position: number, length: number): Promise<Buffer> {
  const handle = await open(file.path, "r");
  try {
    return await readBytes({ ...file, handle }, position, length);
  } finally {
    await handle.close();
  }
}
