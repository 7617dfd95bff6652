import { Download } from "lucide-react";
import { type ReactNode, useId, useState } from "react";
import { formatBytes } from "../../lib/client/format-bytes";
import { downloadArchive } from "../../lib/client/projects-api";
import type { DiskUse } from "../../lib/projects/disk-use";
import type { Project } from "../../lib/projects/schema";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Notice } from "../ui/notice";
import { Switch } from "../ui/switch";
import { Confirmation } from "./confirmation";

const MOST_NAMES_SHOWN = 5;

function describeLeftOut(paths: string[]): string | undefined {
  if (paths.length === 0) return undefined;
  const more = paths.length > MOST_NAMES_SHOWN ? ` and ${paths.length - MOST_NAMES_SHOWN} more` : "";
  return `Links, and files that are no part of a project, are left out: ${paths.slice(0, MOST_NAMES_SHOWN).join(", ")}${more}.`;
}

export function ExportDialog({ project: { id, name }, use }: { project: Project; use?: DiskUse }): ReactNode {
  const [raw, setRaw] = useState(true);
  const switchId = useId();
  return (
    <Dialog
      title={`Export “${name}”`}
      description="One zip with the workflow, its history, the results and the chat. It holds no settings and no model key."
      trigger={<Button variant="ghost" size="icon" icon={Download} title="Export" aria-label={`Export ${name}`} />}
    >
      <Confirmation verb="Download zip" work={() => downloadArchive(id, raw)}>
        <div className="flex items-center justify-between gap-4">
          <label htmlFor={switchId}>
            Include the raw frames{use && ` (${formatBytes(use.raw_bytes)})`}
            <span className="block text-xs text-faint">
              Without them, only the steps after the stack can run again.
            </span>
          </label>
          <Switch id={switchId} checked={raw} onCheckedChange={setRaw} />
        </div>
        <Notice severity="warning">{describeLeftOut(use?.not_exported ?? [])}</Notice>
      </Confirmation>
    </Dialog>
  );
}
