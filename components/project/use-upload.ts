import { useEffect, useRef, useState } from "react";
import { formatBytes } from "../../lib/client/format-bytes";
import { placeFiles } from "../../lib/client/picked-files";
import { deleteUpload, type PickedFile, postUpload, putFile } from "../../lib/client/projects-api";
import { messageOf } from "../../lib/errors";
import { LARGEST_UPLOAD_BYTES } from "../../lib/projects/schema";
import type { Upload } from "../../lib/projects/uploads";

export type Uploading = {
  progress?: { file: number; files: number; sentBytes: number; totalBytes: number };
  /** How many files have arrived. */
  count: number;
  /** One for each file that did not. */
  problems: string[];
  send: (picked: Promise<PickedFile[]> | PickedFile[]) => Promise<void>;
  /** Stops, and removes what has arrived. */
  discard: () => void;
};

/** Each batch adds to the same folder, so lights and darks can be dropped one after the other. */
export function useUpload(onArrived: (folderPath: string) => void): Uploading {
  const [state, setState] = useState<Omit<Uploading, "send" | "discard">>({ count: 0, problems: [] });
  const held = useRef<{ upload?: Upload; arrived: Map<string, File>; sending?: AbortController }>({
    arrived: new Map(),
  });
  useEffect(() => () => held.current.sending?.abort(), []);

  async function send(picked: Promise<PickedFile[]> | PickedFile[]): Promise<void> {
    const batch = held.current;
    if (batch.sending) return;
    batch.sending = new AbortController();
    const { signal } = batch.sending;
    const problems: string[] = [];
    const isNew = ({ path, file }: PickedFile): boolean => {
      const known = batch.arrived.get(path);
      return known?.size !== file.size || known.lastModified !== file.lastModified;
    };
    try {
      const files = placeFiles((await picked).filter(isNew), batch.arrived.keys()).filter(({ path, file }) => {
        if (file.size <= LARGEST_UPLOAD_BYTES) return true;
        problems.push(`${path} is larger than ${formatBytes(LARGEST_UPLOAD_BYTES)}. Give its folder's path instead.`);
        return false;
      });
      if (files.length + problems.length === 0) problems.push("There were no new files in that.");
      const totalBytes = files.reduce((sum, { file }) => sum + file.size, 0);
      let doneBytes = 0;
      for (const [index, each] of files.entries()) {
        const report = (bytes: number): void => {
          const progress = { file: index + 1, files: files.length, sentBytes: doneBytes + bytes, totalBytes };
          if (!signal.aborted) setState({ count: batch.arrived.size, problems: [], progress });
        };
        report(0);
        batch.upload ??= await postUpload(totalBytes);
        await putFile(batch.upload.id, each, signal, report).then(
          () => batch.arrived.set(each.path, each.file),
          (error) => problems.push(messageOf(error)),
        );
        if (signal.aborted) return;
        doneBytes += each.file.size;
      }
    } catch (error) {
      problems.push(messageOf(error));
    }
    if (signal.aborted) return;
    batch.sending = undefined;
    setState({ count: batch.arrived.size, problems });
    if (batch.upload && batch.arrived.size > 0) onArrived(batch.upload.folder_path);
  }

  function discard(): void {
    const { upload, sending } = held.current;
    sending?.abort();
    // The server sweeps it later if this fails.
    if (upload) deleteUpload(upload.id).catch(() => {});
    held.current = { arrived: new Map() };
    setState({ count: 0, problems: [] });
  }

  return { ...state, send, discard };
}
