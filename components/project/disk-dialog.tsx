import { HardDrive } from "lucide-react";
import type { ReactNode } from "react";
import { formatBytes } from "../../lib/client/format-bytes";
import { clearResults } from "../../lib/client/projects-api";
import type { DiskUse } from "../../lib/projects/disk-use";
import type { Project } from "../../lib/projects/schema";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Notice } from "../ui/notice";
import { Confirmation } from "./confirmation";

function Breakdown({ use }: { use: DiskUse }): ReactNode {
  const linked = `${formatBytes(use.raw_linked_bytes)} is shared with the originals, and takes no extra room`;
  const rows = [
    { label: "Raw frames", bytes: use.raw_bytes, note: use.raw_linked_bytes > 0 && linked },
    { label: "Results", bytes: use.results_bytes, note: `${formatBytes(use.clearable_bytes)} can be cleared` },
    { label: "Workflow, history and chat", bytes: use.other_bytes },
    { label: "In all", bytes: use.total_bytes },
  ];
  return (
    <dl className="divide-y">
      {rows.map(({ label, bytes, note }) => (
        <div key={label} className="flex justify-between gap-4 py-2 last:font-medium">
          <dt>
            {label}
            {note && <span className="block text-xs text-faint">{note}</span>}
          </dt>
          <dd className="whitespace-nowrap tabular-nums">{formatBytes(bytes)}</dd>
        </div>
      ))}
    </dl>
  );
}

type Props = { project: Project; disk: { value?: DiskUse; error?: string; reload: () => void }; onChanged: () => void };

export function DiskDialog({ project: { id, name }, disk, onChanged }: Props): ReactNode {
  const { value: use, error, reload } = disk;
  const size = use ? formatBytes(use.total_bytes) : "Disk use";
  function refresh(): void {
    reload();
    onChanged();
  }
  return (
    <Dialog
      title={`Disk use of “${name}”`}
      description="Clearing removes the results, the finished picture and the chat's comparison pictures. The raw frames and your settings stay, and a run makes the same results again."
      trigger={
        <Button variant="ghost" size="small" icon={HardDrive} title="Disk use" className="mr-auto" onClick={reload}>
          {size}
          <span className="sr-only">on disk for {name}</span>
        </Button>
      }
    >
      <Confirmation
        verb={use?.clearable_bytes ? `Clear ${formatBytes(use.clearable_bytes)}` : "Nothing to clear"}
        disabled={!use?.clearable_bytes}
        work={() => clearResults(id)}
        onDone={refresh}
      >
        {use && <Breakdown use={use} />}
        <Notice severity="warning">{use?.kept_reason}</Notice>
        <Notice severity="error">{error}</Notice>
      </Confirmation>
    </Dialog>
  );
}
