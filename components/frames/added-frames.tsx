import { Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { formatMoment } from "../../lib/client/format-moment";
import { useLatestProject } from "../../lib/client/latest-project";
import { deleteAddition } from "../../lib/client/projects-api";
import { useRunning, useSession } from "../../lib/client/session";
import { Confirmation } from "../project/confirmation";
import { Part } from "../project/import-summary";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";

/** The frames that came after the project was made, each lot with a way to remove it. */
export function AddedFramesList({ onRemoved }: { onRemoved: (message: string) => void }): ReactNode {
  const { id, additions = [] } = useLatestProject(useSession().project);
  const isRunning = useRunning();
  if (additions.length === 0) return null;
  return (
    <Part title="Added frames">
      <ul className="divide-y rounded-lg border bg-panel text-xs">
        {additions.map(({ id: addition, contents, source, added_at }) => (
          <li key={addition} className="flex items-center gap-3 py-1 pr-1 pl-3">
            <p className="min-w-0 flex-1 wrap-anywhere">
              <span className="font-medium">{contents}</span>{" "}
              <span className="text-muted">
                from {source}, {formatMoment(added_at)}
              </span>
            </p>
            <Dialog
              title={`Remove ${contents}?`}
              description="The project's copies of these frames are deleted, and Undo does not bring them back. A stack that has no other lights loses its steps. The folder that you added them from is not touched."
              trigger={
                <Button
                  size="small"
                  icon={Trash2}
                  aria-label={`Remove ${contents} from ${source}`}
                  disabled={isRunning}
                >
                  Remove
                </Button>
              }
            >
              <Confirmation
                verb="Remove frames"
                danger
                work={async () => onRemoved((await deleteAddition(id, addition)).message)}
              />
            </Dialog>
          </li>
        ))}
      </ul>
    </Part>
  );
}
