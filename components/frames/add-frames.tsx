import { FolderPlus } from "lucide-react";
import { type ReactNode, type SyntheticEvent, useState } from "react";
import { formatCount } from "../../lib/client/format";
import { postFrames } from "../../lib/client/frames-api";
import { useRunning, useSession } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import type { AddedFrames } from "../../lib/projects/add-frames";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";

const MOST_SKIPPED_SHOWN = 5;

function Outcome({ message, skipped, warnings }: AddedFrames): ReactNode {
  const unlisted = skipped.length - MOST_SKIPPED_SHOWN;
  return (
    <div role="status" className="grid gap-2">
      <p>{message}</p>
      <Notice severity="warning">{warnings.join("\n")}</Notice>
      <ul className="text-xs text-muted wrap-anywhere">
        {skipped.slice(0, MOST_SKIPPED_SHOWN).map(({ path, reason }) => (
          <li key={path}>{reason}</li>
        ))}
        {unlisted > 0 && <li>And {formatCount(unlisted, "more file")}.</li>}
      </ul>
    </div>
  );
}

function AddForm(): ReactNode {
  const { id } = useSession().project;
  const [folder, setFolder] = useState("");
  const [outcome, setOutcome] = useState<AddedFrames>();
  const { busy, error, run } = useAction();
  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    setOutcome(undefined);
    void run(async () => setOutcome(await postFrames(id, folder)));
  }
  return (
    <form onSubmit={submit} className="grid gap-3">
      <div className="flex gap-2">
        <Input
          aria-label="Folder"
          placeholder="Paste the folder's path"
          required
          value={folder}
          onChange={({ target }) => setFolder(target.value)}
        />
        <Button type="submit" variant="primary" busy={busy}>
          Add
        </Button>
      </div>
      <Notice severity="error">{error}</Notice>
      {outcome && <Outcome {...outcome} />}
    </form>
  );
}

export function AddFrames(): ReactNode {
  const isRunning = useRunning();
  return (
    <Dialog
      title="Add frames"
      description="Another night's lights, darks or flats. Frames that the project already has are skipped."
      trigger={
        <Button
          variant="ghost"
          size="icon"
          icon={FolderPlus}
          title="Add frames"
          aria-label="Add frames"
          disabled={isRunning}
        />
      }
    >
      <AddForm />
    </Dialog>
  );
}
