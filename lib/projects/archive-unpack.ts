// Unpacks a zip that anyone may have made. Every entry is checked before the first is written.
import { type FileHandle, mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";
import { type Entry, type FileEntry, ZipReader } from "@zip.js/zip.js";
import { isNoxaraError, messageOf, NoxaraError } from "../errors";
import { fileError, systemCodeOf } from "../file-error";
import { diskPath } from "../paths";
import { DiskReader } from "./archive-file";
import { ARCHIVE_LIMITS, checkEntryCount, checkRatio, checkRoom, checkSize } from "./archive-limits";
import { type NamedEntry, namingFault } from "./archive-names";
import { isTransient } from "./project-files";

type Item = NamedEntry & { entry: Entry };

/** `label` is what messages call the zip. */
export type ZipSource = { path: string; label: string };

function refusal(label: string, fault: string): NoxaraError {
  return new NoxaraError("invalid", `${label} was not imported: ${fault}. Ask for a new export of the project.`);
}

async function readItems(file: FileHandle, size: number, label: string): Promise<Item[]> {
  const zip = new ZipReader(new DiskReader(file, size), { filenameValidation: "tolerant", checkCrc32: true });
  const items: Item[] = [];
  for await (const entry of zip.getEntriesGenerator()) {
    // Windows PowerShell writes backslashes, and some programs start every name with ./
    const name = entry.filename.replaceAll("\\", "/").replace(/^\.\//, "");
    if (entry.symlink) throw refusal(label, `${JSON.stringify(name)} is a symbolic link`);
    if (entry.encrypted) throw refusal(label, "it is protected by a password");
    if (name)
      items.push({ path: name.replace(/(.)\/$/, "$1"), isFolder: entry.directory || name.endsWith("/"), entry });
    checkEntryCount(items.length, label);
  }
  const fault = namingFault(items);
  if (fault) throw refusal(label, fault);
  return items;
}

/** The folder of the one project in the zip, with its slash, or "" for the top. */
function findRoot(items: Item[], label: string): string {
  const folders = items
    .filter(({ path, isFolder }) => !isFolder && !isTransient(path) && /(^|\/)workflow\.json$/.test(path))
    .map(({ path }) => path.slice(0, -"workflow.json".length))
    .sort((a, b) => a.length - b.length);
  if (folders.length > 0 && folders.every((folder) => folder.startsWith(folders[0]))) return folders[0];
  const fault =
    folders.length > 0
      ? "holds several projects. Zip each folder alone."
      : "holds no workflow.json, so it is no project. For frames, unpack it and make a new project from the folder.";
  throw new NoxaraError("invalid", `${label} ${fault}`);
}

async function writeEntry(entry: FileEntry, target: string, label: string): Promise<void> {
  await mkdir(dirname(target), { recursive: true });
  const file = await open(target, "wx");
  let bytes = 0;
  function write(chunk: Uint8Array): Promise<void> {
    bytes += chunk.length;
    if (bytes <= entry.uncompressedSize) return file.writeFile(chunk);
    throw refusal(label, `${JSON.stringify(entry.filename)} is larger than it claims`);
  }
  try {
    await entry.getData(new WritableStream({ write }));
    if (entry.lastModDate.getTime() >= 0) await file.utimes(new Date(), entry.lastModDate);
    // The zip may be deleted as soon as the import has answered.
    await file.datasync();
  } finally {
    await file.close();
  }
}

async function unpack(file: FileHandle, label: string, dir: string): Promise<string> {
  const { size } = await file.stat();
  const items = await readItems(file, size, label);
  const root = findRoot(items, label);
  const files = items.flatMap(({ path, isFolder, entry }) =>
    isFolder || entry.directory || !path.startsWith(root) || isTransient(path)
      ? []
      : { path: path.slice(root.length), entry },
  );
  const bytes = files.reduce((sum, { entry }) => sum + entry.uncompressedSize, 0);
  checkSize(bytes, label);
  checkRatio(bytes, size, label);
  const huge = files.find(
    ({ path, entry }) => /\.json$/i.test(path) && entry.uncompressedSize > ARCHIVE_LIMITS.inMemoryBytes,
  );
  if (huge) throw refusal(label, `${huge.path} is larger than ${ARCHIVE_LIMITS.inMemoryBytes / 1e6} MB`);
  await checkRoom(bytes, label);
  for (const { path, entry } of files) await writeEntry(entry, diskPath(dir, path), label);
  return root.split("/").at(-2) ?? "";
}

/** Fills the empty folder `dir` with the project's files. Gives the name that its folder had in the zip, or "". */
export async function unpackProject({ path, label }: ZipSource, dir: string): Promise<string> {
  const file = await open(path).catch((error: unknown) => Promise.reject(fileError(error, path)));
  try {
    if (!(await file.stat()).isFile()) {
      throw new NoxaraError("bad_file", `${label} is no zip file. Copy a project's folder into the projects folder.`);
    }
    return await unpack(file, label, dir);
  } catch (error) {
    if (isNoxaraError(error) || /^E[A-Z]+$/.test(systemCodeOf(error) ?? "")) throw fileError(error);
    const cause = `${label} is damaged, or is not a zip (${messageOf(error)}).`;
    throw new NoxaraError("bad_file", `${cause} Download or export it again.`);
  } finally {
    await file.close();
  }
}
