// A source folder in a bucket. Its frames are fetched into the storage folder, and imported from there.

import { createHash } from "node:crypto";
import { createWriteStream, statSync } from "node:fs";
import { mkdir, readdir, rename, rm, utimes } from "node:fs/promises";
import { dirname, posix, relative, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { eachAtOnce } from "../at-once";
import { type Bucket, type ListedObject, openBucket } from "../compute/cluster/bucket";
import { parseS3Url } from "../compute/cluster/settings";
import { type LeftOut, leftOutSchema } from "../decision";
import { isNoxaraError, messageOf, NoxaraError } from "../errors";
import { fileError } from "../file-error";
import { MAX_FILES_PER_FOLDER } from "../formats/limits";
import { isReadableName } from "../formats/reader";
import { walkFolder } from "../frames/folder-walk";
import { readJsonFile, writeJsonFile } from "../json-file";
import { diskPath } from "../paths";
import { storageFolder } from "../settings";
import { isBarredByWindows } from "../windows";
import { shortfall } from "../workflow/estimate";
import { storageDisk } from "./free-space";

const FETCHES_AT_ONCE = 6;
/** A download that was never made into a project is kept this long, so that it can resume. */
const KEPT_MS = 7 * 24 * 3_600_000;
const ORIGIN_FILE = "origin.json";

const originSchema = z.object({ url: z.string(), skipped: z.array(leftOutSchema) });

/** `url` is where it came from, and `skipped` what was not fetched. */
export type Download = { home: string; url: string; skipped: LeftOut[] };
export type FetchProgress = { files: number; files_done: number; bytes: number; bytes_done: number };

function downloadsFolder(): string {
  return diskPath(storageFolder(), "downloads");
}

/** A key may hold anything, so it must make a plain relative path on every system. */
function isPlainPath(name: string): boolean {
  return name.split("/").every((part) => /^[^.\\\p{Cc}][^\\\p{Cc}]{0,240}$/u.test(part) && !isBarredByWindows(part));
}

async function listFrames(bucket: Bucket, url: string, skipped: LeftOut[]): Promise<ListedObject[]> {
  const frames: ListedObject[] = [];
  for await (const object of bucket.list("")) {
    if (!isReadableName(object.name)) continue;
    if (isPlainPath(object.name)) frames.push(object);
    else
      skipped.push({
        path: url + object.name,
        reason: `${object.name} has a name that cannot be a file's, so it was left out.`,
      });
    if (frames.length > MAX_FILES_PER_FOLDER) {
      throw new NoxaraError(
        "invalid",
        `${url} holds more than ${MAX_FILES_PER_FOLDER} frames. Choose the prefix of one night or target.`,
      );
    }
  }
  if (frames.length === 0)
    throw new NoxaraError("invalid", `${url} holds no frames. Check the prefix, in which case counts.`);
  return frames;
}

async function sweepOldDownloads(): Promise<void> {
  for (const name of await readdir(downloadsFolder())) {
    const home = diskPath(downloadsFolder(), name);
    if (Date.now() - statSync(home).mtimeMs > KEPT_MS) await rm(home, { recursive: true, force: true });
  }
}

function isFetched(path: string, { bytes, modified }: ListedObject): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.size === bytes && Math.abs(stats.mtimeMs - modified.getTime()) < 2000;
}

/** Gives the local folder. What an earlier try fetched is not fetched again. */
export async function fetchFromBucket(
  typed: string,
  onProgress?: (progress: FetchProgress) => void,
  signal?: AbortSignal,
): Promise<string> {
  const place = parseS3Url(typed, "folder_path");
  const [url, bucket] = [`s3://${place.bucket}/${place.prefix}`, await openBucket(place)];
  await bucket.check();
  const skipped: LeftOut[] = [];
  const frames = await listFrames(bucket, url, skipped);
  const home = diskPath(downloadsFolder(), createHash("sha256").update(url).digest("hex").slice(0, 16));
  // The folder's own name may tell the frames' type or target.
  const folder = diskPath(home, "files", [posix.basename(place.prefix), place.bucket].find(isPlainPath) ?? "frames");
  await mkdir(folder, { recursive: true });
  await utimes(home, new Date(), new Date());
  await sweepOldDownloads().catch(() => {});
  const wanted = new Set(frames.map(({ name }) => diskPath(folder, name)));
  for (const path of (await walkFolder(folder)).paths) if (!wanted.has(path)) await rm(path);

  const due = frames.filter((object) => !isFetched(diskPath(folder, object.name), object));
  const progress = {
    files: due.length,
    files_done: 0,
    bytes: due.reduce((total, { bytes }) => total + bytes, 0),
    bytes_done: 0,
  };
  const { freeBytes } = await storageDisk();
  if (progress.bytes > freeBytes) {
    const [needed, free] = shortfall(progress.bytes, freeBytes);
    const sizes = `${url} holds ${needed} to fetch, and the disk has ${free} free`;
    throw new NoxaraError("failed", `${sizes}. Free some space, or set NOXARA_STORAGE to another disk.`);
  }
  const refusals: NoxaraError[] = [];
  async function fetchOne({ name, bytes, modified }: ListedObject, index: number): Promise<void> {
    const [path, partial] = [diskPath(folder, name), diskPath(home, `${process.pid}-${index}.part`)];
    try {
      await pipeline(await bucket.open(name, undefined, signal), createWriteStream(partial));
      await utimes(partial, modified, modified);
      await mkdir(dirname(path), { recursive: true });
      await rename(partial, path);
    } catch (thrown) {
      await rm(partial, { force: true });
      const error = fileError(thrown, path);
      // One object may be archived, private or just deleted.
      if (!isNoxaraError(thrown) || thrown.code === "failed") {
        throw new NoxaraError(
          "failed",
          `${url}${name} could not be fetched: ${messageOf(error).replace(/\.$/, "")}. Try again to resume.`,
        );
      }
      refusals.push(thrown);
      skipped.push({ path: url + name, reason: `${name} could not be fetched: ${thrown.message}` });
    }
    progress.files_done++;
    progress.bytes_done += bytes;
    onProgress?.({ ...progress });
  }
  onProgress?.({ ...progress });
  await eachAtOnce(due, fetchOne, FETCHES_AT_ONCE);
  if (refusals.length === frames.length) throw refusals[0];
  await writeJsonFile(diskPath(home, ORIGIN_FILE), { url, skipped });
  return folder;
}

/** The download that `fetchFromBucket` gave this folder for, if any. */
export async function downloadAt(folder: string): Promise<Download | undefined> {
  const [id, files, ...rest] = relative(downloadsFolder(), folder).split(sep);
  if (!/^[0-9a-f]{16}$/.test(id) || files !== "files" || rest.length !== 1) return undefined;
  const home = diskPath(downloadsFolder(), id);
  return { home, ...(await readJsonFile(diskPath(home, ORIGIN_FILE), originSchema)) };
}

export function removeDownload({ home }: Download): Promise<void> {
  return rm(home, { recursive: true, force: true });
}
