// Sends dropped and picked files to one folder on the server, a batch at a time.
import { createStore, type StoreApi } from "zustand/vanilla";
import { messageOf } from "../errors";
import { LARGEST_UPLOAD_BYTES } from "../projects/schema";
import type { Upload } from "../projects/uploads";
import { formatBytes } from "./format-bytes";
import { placeFiles } from "./picked-files";
import { deleteUpload, type PickedFile, postUpload, putFile, removeUploaded } from "./projects-api";

export type UploadState = {
  progress?: { file: number; files: number; sentBytes: number; totalBytes: number };
  /** How many batches are being sent or wait their turn. */
  batches: number;
  /** How many files the finished batches brought. */
  count: number;
  /** A new object after each change to the files. */
  received?: { folderPath: string };
  /** One for each file that did not arrive. */
  problems: string[];
  /** Each batch adds to the same folder, so lights and darks can be dropped one after the other. */
  send: (picked: Promise<PickedFile[]> | PickedFile[]) => Promise<void>;
  /** Takes back the batches that are not finished, and keeps the others. */
  cancel: () => void;
  /** Stops, and removes all that has arrived. */
  discard: () => void;
};

type Held = { upload?: Upload; arrived: Map<string, File> };

function newFilesIn(picked: PickedFile[], { arrived }: Held, problems: string[]): PickedFile[] {
  const isNew = ({ path, file }: PickedFile): boolean => {
    const known = arrived.get(path);
    return known?.size !== file.size || known.lastModified !== file.lastModified;
  };
  const placed = placeFiles(picked.filter(isNew), arrived.keys());
  if (placed.length === 0) problems.push("There were no new files in that.");
  return placed.filter(({ path, file }) => {
    if (file.size <= LARGEST_UPLOAD_BYTES) return true;
    problems.push(`${path} is larger than ${formatBytes(LARGEST_UPLOAD_BYTES)}. Give its folder's path instead.`);
    return false;
  });
}

/** Gives the batch's problems. If it is cancelled, what it has sent is removed again. */
async function sendBatch(
  held: Held,
  picked: PickedFile[],
  signal: AbortSignal,
  onProgress: (progress: UploadState["progress"]) => void,
): Promise<string[]> {
  const problems: string[] = [];
  const files = newFilesIn(picked, held, problems);
  const totalBytes = files.reduce((sum, { file }) => sum + file.size, 0);
  let doneBytes = 0;
  for (const [index, each] of files.entries()) {
    const report = (bytes: number): void =>
      onProgress({ file: index + 1, files: files.length, sentBytes: doneBytes + bytes, totalBytes });
    report(0);
    held.upload ??= await postUpload(totalBytes);
    await putFile(held.upload.id, each, signal, report).then(
      () => held.arrived.set(each.path, each.file),
      (error) => problems.push(messageOf(error)),
    );
    if (signal.aborted) {
      const sent = files.map(({ path }) => path).filter((path) => path === each.path || held.arrived.has(path));
      await removeUploaded(held.upload.id, sent);
      for (const path of sent) held.arrived.delete(path);
      return [];
    }
    doneBytes += each.file.size;
  }
  return problems;
}

export function createUploadStore(): StoreApi<UploadState> {
  let held: Held = { arrived: new Map() };
  let sending = new AbortController();
  let queue: Promise<void> = Promise.resolve();
  return createStore<UploadState>((set, get) => ({
    batches: 0,
    count: 0,
    problems: [],
    send(picked) {
      const [own, { signal }] = [held, sending];
      // A drop's files may fail to be listed long before their turn.
      const listing = Promise.resolve(picked).catch((error) => new Error(messageOf(error)));
      set(({ batches, problems }) => ({ batches: batches + 1, problems: batches > 0 ? problems : [] }));
      queue = queue.then(async () => {
        let problems: string[] = [];
        try {
          const files = await listing;
          if (files instanceof Error) throw files;
          if (!signal.aborted) problems = await sendBatch(own, files, signal, (progress) => set({ progress }));
        } catch (error) {
          problems = [messageOf(error)];
        }
        set(({ batches }) => ({ batches: batches - 1, progress: undefined }));
        if (own !== held) return;
        const count = own.arrived.size;
        const received = own.upload && count > 0 ? { folderPath: own.upload.folder_path } : undefined;
        set({ count, received, problems: [...get().problems, ...problems] });
      });
      return queue;
    },
    cancel() {
      sending.abort();
      sending = new AbortController();
    },
    discard() {
      const old = held;
      get().cancel();
      held = { arrived: new Map() };
      set({ count: 0, received: undefined, problems: [] });
      // The server sweeps it later if this fails.
      queue = queue.then(() => old.upload && deleteUpload(old.upload.id).catch(() => {}));
    },
  }));
}
