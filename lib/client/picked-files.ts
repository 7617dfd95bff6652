// The files behind a drop or a file input, each with its relative path.
import type { PickedFile } from "./projects-api";

const isFolder = (entry: FileSystemEntry): entry is FileSystemDirectoryEntry => entry.isDirectory;
const isFile = (entry: FileSystemEntry): entry is FileSystemFileEntry => entry.isFile;

async function filesUnder(entry: FileSystemEntry): Promise<PickedFile[]> {
  if (isFile(entry)) {
    return [
      { path: entry.fullPath.slice(1), file: await new Promise((resolve, reject) => entry.file(resolve, reject)) },
    ];
  }
  if (!isFolder(entry)) return [];
  const reader = entry.createReader();
  const files: PickedFile[] = [];
  // A reader hands over at most 100 entries a call.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return files;
    for (const picked of (await Promise.all(batch.map(filesUnder))).flat()) files.push(picked);
  }
}

export function chosenFiles(files: Iterable<File> | null): PickedFile[] {
  return [...(files ?? [])].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
}

/** Must be called within the drop event, after which the browser empties `items`. */
export async function droppedFiles({ items, files }: DataTransfer): Promise<PickedFile[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.length > 0 ? (await Promise.all(entries.map(filesUnder))).flat() : chosenFiles(files);
}

/** Leaves out hidden files, and puts a path that is `taken` into a folder of its own, so that none replaces another. */
export function placeFiles(picked: PickedFile[], taken: Iterable<string> = []): PickedFile[] {
  const used = new Set([...taken].map((path) => path.toLowerCase()));
  return picked
    .filter(({ path }) => !/(^|\/)\./.test(path))
    .map(({ path, file }) => {
      let free = path;
      for (let copy = 2; used.has(free.toLowerCase()); copy++) free = `${copy}/${path}`;
      used.add(free.toLowerCase());
      return { path: free, file };
    });
}
