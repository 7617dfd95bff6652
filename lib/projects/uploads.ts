// Frames that a browser sends wait here, under the storage folder, until a project is made from them.
import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, open, readdir, rename, rm, stat, utimes } from "node:fs/promises";
import { dirname, relative, sep } from "node:path";
import { NoxaraError } from "../errors";
import { fileError, systemCodeOf } from "../file-error";
import { diskPath } from "../paths";
import { storageFolder } from "../settings";
import { isBarredByWindows } from "../windows";
import { storageDisk } from "./free-space";
import { LARGEST_UPLOAD_BYTES } from "./schema";

const ABANDONED_AFTER_MS = 24 * 3600 * 1000;
const UPLOAD_ID = /^[0-9a-f]{16}$/;
/** A project whose frames name no object is called after their folder. */
const FILES = "Uploaded frames";
const LONGEST_NAME_BYTES = 255;

export type Upload = { id: string; folder_path: string };

function uploadsFolder(): string {
  return diskPath(storageFolder(), "uploads");
}

function uploadDir(id: string): string {
  if (UPLOAD_ID.test(id) && existsSync(diskPath(uploadsFolder(), id))) return diskPath(uploadsFolder(), id);
  throw new NoxaraError("not_found", `There is no upload ${JSON.stringify(id)}. Choose the files again.`);
}

/** The id of the upload whose files are this folder, if there is one. */
export function uploadAt(folder: string): string | undefined {
  const [id, ...rest] = relative(uploadsFolder(), folder).split(sep);
  return UPLOAD_ID.test(id) && rest.join("/") === FILES ? id : undefined;
}

export async function removeUpload(id: string): Promise<void> {
  await rm(uploadDir(id), { recursive: true, force: true, maxRetries: 3 });
}

/** Removes the uploads that have received nothing for a day. It never fails, since it is only tidying. */
export async function sweepUploads(): Promise<void> {
  for (const id of await readdir(uploadsFolder()).catch(() => [])) {
    await stat(diskPath(uploadsFolder(), id))
      .then(({ mtimeMs }) => (Date.now() - mtimeMs > ABANDONED_AFTER_MS ? removeUpload(id) : undefined))
      .catch(() => {});
  }
}

/** `bytes` is what the files will add up to, so that a full disk is told before any is sent. */
export async function startUpload(bytes: number): Promise<Upload> {
  await sweepUploads();
  const { freeBytes } = await storageDisk();
  if (bytes > freeBytes) {
    const [needed, free] = [bytes, freeBytes].map((size) => `${(size / 1e9).toFixed(1)} GB`);
    throw new NoxaraError(
      "invalid",
      `These files take ${needed}, and ${free} is free. Free some space, or give their folder's path.`,
    );
  }
  const id = randomBytes(8).toString("hex");
  const folder = diskPath(uploadsFolder(), id, FILES);
  await mkdir(folder, { recursive: true });
  return { id, folder_path: folder };
}

function checkedNames(path: string): string[] {
  const names = path.split(/[\\/]/);
  const isForbidden = (name: string): boolean => /^[. ]*$|^[a-z]:$|\p{Cc}/iu.test(name) || isBarredByWindows(name);
  if (names.every((name) => !isForbidden(name) && Buffer.byteLength(name) <= LONGEST_NAME_BYTES)) return names;
  throw new NoxaraError(
    "invalid",
    `path: expected a relative path inside the upload, but got ${JSON.stringify(path)}.`,
  );
}

/** Also for the size that a request announces, so that it is refused before gigabytes are sent. */
export function checkUploadSize(path: string, bytes: number, largestBytes: number = LARGEST_UPLOAD_BYTES): void {
  if (bytes > largestBytes) {
    throw new NoxaraError(
      "invalid",
      `${path} is larger than ${largestBytes / 1e9} GB. Give its folder's path instead.`,
    );
  }
}

/** The files that are being written, by their upload and path. */
const arriving = new Map<string, Promise<number>>();

/** Takes back files of an upload, and keeps its others. One that never arrived is no error. */
export async function removeUploadedFiles(id: string, paths: string[]): Promise<void> {
  const dir = uploadDir(id);
  for (const path of paths) {
    // A transfer that was broken off at its very end still leaves its file.
    await arriving.get(`${id}/${path}`)?.catch(() => {});
    await rm(diskPath(dir, FILES, ...checkedNames(path)), { force: true }).catch((error) =>
      Promise.reject(fileError(error, path)),
    );
  }
}

/** Writes each chunk as it arrives. The file gets its name only once it is whole. Returns its size. */
export function receiveFile(
  id: string,
  path: string,
  body: ReadableStream<Uint8Array> | null,
  largestBytes: number = LARGEST_UPLOAD_BYTES,
): Promise<number> {
  const writing = writeWhole(id, path, body, largestBytes).finally(() => arriving.delete(`${id}/${path}`));
  arriving.set(`${id}/${path}`, writing);
  return writing;
}

async function writeWhole(
  id: string,
  path: string,
  body: ReadableStream<Uint8Array> | null,
  largestBytes: number,
): Promise<number> {
  const dir = uploadDir(id);
  const target = diskPath(dir, FILES, ...checkedNames(path));
  const partial = diskPath(dir, `${randomBytes(8).toString("hex")}.part`);
  const reader = body?.getReader();
  const file = await open(partial, "wx");
  let bytes = 0;
  try {
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
      bytes += next.value.length;
      checkUploadSize(path, bytes, largestBytes);
      await file.writeFile(next.value);
    }
    await file.close();
    // An upload that was cancelled meanwhile must not be made again.
    await utimes(dir, new Date(), new Date());
    await mkdir(dirname(target), { recursive: true });
    await rename(partial, target);
    return bytes;
  } catch (error) {
    await file.close();
    await rm(partial, { force: true });
    const code = systemCodeOf(error) ?? "";
    if (code === "ECONNRESET") throw new NoxaraError("cancelled", `${path} did not arrive whole. Send it again.`);
    if (["EEXIST", "ENOTDIR", "EISDIR"].includes(code)) {
      throw new NoxaraError("conflict", `${path} clashes with a file or folder that was sent before. Rename one.`);
    }
    throw fileError(error, path);
  }
}
