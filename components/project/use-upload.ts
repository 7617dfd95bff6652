import { useEffect, useState } from "react";
import { useStore } from "zustand";
import { createUploadStore, type UploadState } from "../../lib/client/upload-store";

export type Uploading = UploadState;

/** `onSettled` hears of the upload's folder whenever its files have changed. Leaving the page stops the sending. */
export function useUpload(onSettled: (folderPath: string) => void): Uploading {
  const [store] = useState(createUploadStore);
  useEffect(() => () => store.getState().cancel(), [store]);
  useEffect(
    () =>
      store.subscribe(({ received }, before) => {
        if (received && received !== before.received) onSettled(received.folderPath);
      }),
    [store, onSettled],
  );
  return useStore(store);
}
