import { FileArchive } from "lucide-react";
import { type ChangeEvent, type ReactNode, useEffect, useRef, useState } from "react";
import { formatBytes } from "../../lib/client/format-bytes";
import { postArchive } from "../../lib/client/projects-api";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Notice } from "../ui/notice";
import { Progress } from "../ui/progress";
import { useCreateProject } from "./use-create-project";

function ImportForm(): ReactNode {
  const { busy, error, create } = useCreateProject();
  const [{ sent, size }, setProgress] = useState({ sent: 0, size: 0 });
  const picker = useRef<HTMLInputElement>(null);
  const transfer = useRef<AbortController>(null);
  // Closing the dialog stops the upload.
  useEffect(() => () => transfer.current?.abort(), []);
  function send({ target }: ChangeEvent<HTMLInputElement>): void {
    const file = target.files?.[0];
    if (!file) return;
    // Otherwise the same file could not be chosen again after a failure.
    target.value = "";
    transfer.current = new AbortController();
    const { signal } = transfer.current;
    const report = (bytes: number): void => setProgress({ sent: bytes, size: file.size });
    report(0);
    void create(() => postArchive(file, signal, report));
  }
  return (
    <div className="grid gap-3">
      <input ref={picker} type="file" accept=".zip,application/zip" hidden onChange={send} />
      {busy && (
        <div className="space-y-1.5">
          <Progress label="Sent" fraction={sent / Math.max(1, size)} />
          <p className="text-xs text-faint tabular-nums">
            {sent < size ? `Sent ${formatBytes(sent)} of ${formatBytes(size)}` : "Checking and unpacking…"}
          </p>
        </div>
      )}
      <Notice severity="error">{error}</Notice>
      <Button variant="primary" busy={busy} className="justify-self-end" onClick={() => picker.current?.click()}>
        Choose a zip
      </Button>
    </div>
  );
}

export function ImportDialog({ size }: { size: "medium" | "large" }): ReactNode {
  return (
    <Dialog
      title="Import a project"
      description="Choose a zip that Noxara exported, or one made of a project's folder. It becomes a new project, and replaces none."
      trigger={
        <Button size={size} icon={FileArchive}>
          Import a project
        </Button>
      }
    >
      <ImportForm />
    </Dialog>
  );
}
