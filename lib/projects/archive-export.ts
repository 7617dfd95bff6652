import { constants } from "node:fs";
import { open } from "node:fs/promises";
import { TextReader, ZipWriter } from "@zip.js/zip.js";
import { NoxaraError } from "../errors";
import { fileError } from "../file-error";
import { diskPath } from "../paths";
import { ABSENT_FORMAT_VERSION, ABSENT_LIST } from "../workflow/absent-frames";
import { DiskReader } from "./archive-file";
import type { ArchivePlan } from "./archive-plan";
import type { ProjectEntry } from "./project-files";

async function addFile(
  zip: ZipWriter<unknown>,
  { id, dir }: ArchivePlan,
  { path, stats }: ProjectEntry,
): Promise<void> {
  const file = await open(diskPath(dir, path), constants.O_RDONLY | constants.O_NOFOLLOW);
  try {
    const { ino, size, mtimeMs } = await file.stat();
    // An edit or a chat message replaces a JSON file whole. Any other change would mix the results of two runs.
    const isReplaceable = /^(chat\/)?[^/]+\.json$/.test(path);
    if (!isReplaceable && (ino !== stats.ino || size !== stats.size || mtimeMs !== stats.mtimeMs)) {
      throw new NoxaraError("conflict", `${path} changed during the export. Export again when no run is under way.`);
    }
    await zip.add(`${id}/${path}`, new DiskReader(file, size), { lastModDate: new Date(Math.round(mtimeMs)) });
  } finally {
    await file.close();
  }
}

async function writeArchive(plan: ArchivePlan, output: WritableStream<Uint8Array>): Promise<void> {
  // Noise hardly compresses, so files are stored. Only the NTFS field keeps the milliseconds that step keys hash.
  const zip = new ZipWriter(output, { level: 0, ntfsTimestamp: true });
  // The workflow goes first, while it still describes the results that were listed.
  const isRecord = ({ path }: ProjectEntry): number => Number(!path.includes("/"));
  for (const file of plan.files.toSorted((a, b) => isRecord(b) - isRecord(a))) await addFile(zip, plan, file);
  if (plan.absent.length > 0) {
    const list = { format_version: ABSENT_FORMAT_VERSION, files: plan.absent };
    await zip.add(`${plan.id}/${ABSENT_LIST}`, new TextReader(JSON.stringify(list)));
  }
  await zip.close();
}

/** The zip, made only as fast as it is read. A failure breaks the stream, so a part is never taken for the whole. */
export function streamArchive(plan: ArchivePlan): ReadableStream<Uint8Array> {
  let fail: (error: unknown) => void = () => {};
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(controller): void {
      fail = (error) => controller.error(fileError(error));
    },
  });
  writeArchive(plan, writable).catch(fail);
  return readable;
}
