import { FolderPlus } from "lucide-react";
import { type ReactNode, useCallback, useState } from "react";
import { formatCount } from "../../lib/client/format";
import { fetchAdditionSummary, postAddition } from "../../lib/client/projects-api";
import { useRunning, useSession } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import type { AddedFrames } from "../../lib/projects/add-frames";
import type { SourceBody } from "../../lib/projects/schema";
import { FrameSource, SourceAdvice } from "../project/frame-source";
import { FoundFrames, ImportBar } from "../project/import-summary";
import type { AnalysisOrder } from "../project/new-project-analysis";
import { useSorting } from "../project/use-sorting";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Notice } from "../ui/notice";
import { Loading } from "../ui/spinner";
import { AddedFramesList } from "./added-frames";

const MOST_SKIPPED_SHOWN = 5;

type Change = Pick<AddedFrames, "message" | "skipped" | "warnings">;

function Outcome({ message, skipped, warnings }: Change): ReactNode {
  const unlisted = skipped.length - MOST_SKIPPED_SHOWN;
  return (
    <div role="status" className="grid gap-2">
      <p className="font-medium">{message}</p>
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

type FormProps = { order: AnalysisOrder; waiting: boolean; onAdded: (added: AddedFrames) => void };

function AddForm({ order, waiting, onAdded }: FormProps): ReactNode {
  const { id } = useSession().project;
  const isRunning = useRunning();
  const sorting = useSorting(
    order,
    useCallback((body: SourceBody, signal: AbortSignal) => fetchAdditionSummary(id, body, signal), [id]),
  );
  const { summary, body } = sorting;
  const { busy, error, run } = useAction();
  const [attempt, setAttempt] = useState<typeof summary>();
  function add(): void {
    setAttempt(summary);
    void run(async () => onAdded(await postAddition(id, body)));
  }
  if (!summary && !sorting.error) return <Loading>Reading the headers…</Loading>;
  const hasFrames = summary !== undefined && !summary.problem;
  return (
    <div className="flex min-h-0 min-w-0 flex-col">
      <div className="min-h-0 flex-1 overflow-y-auto p-5">
        <FoundFrames sorting={sorting} isAddition />
      </div>
      <ImportBar error={attempt === summary ? error : undefined} disk={hasFrames ? summary.disk : undefined}>
        <Button
          variant="primary"
          size="large"
          busy={busy}
          disabled={!hasFrames || sorting.loading || waiting || isRunning}
          onClick={add}
        >
          {busy ? "Importing the frames…" : "Add to the project"}
        </Button>
      </ImportBar>
    </div>
  );
}

function AddScreen(): ReactNode {
  const isRunning = useRunning();
  const [change, setChange] = useState<Change>();
  // An upload is used up once it is added, so the choice of a folder starts afresh.
  const [round, setRound] = useState(0);
  function finish(added: AddedFrames): void {
    setChange(added);
    setRound(round + 1);
  }
  const placeholder = (
    <>
      <div className="space-y-5 p-5 empty:hidden">
        {change && <Outcome {...change} />}
        <AddedFramesList onRemoved={(message) => setChange({ message, skipped: [], warnings: [] })} />
      </div>
      <SourceAdvice title="Choose the frames to add" />
    </>
  );
  return (
    <div className="space-y-3">
      <Notice severity="warning">{isRunning && "Frames can be added or removed once the run has ended."}</Notice>
      <FrameSource
        key={round}
        className="overflow-hidden rounded-lg border bg-page md:h-[68dvh]"
        placeholder={placeholder}
      >
        {(order, waiting) => <AddForm order={order} waiting={waiting} onAdded={finish} />}
      </FrameSource>
    </div>
  );
}

export function AddFrames(): ReactNode {
  return (
    <Dialog
      wide
      title="Add frames"
      description="Another night's lights, darks or flats. Frames that the project already has are skipped."
      trigger={
        <Button variant="ghost" size="small" icon={FolderPlus}>
          Add frames
        </Button>
      }
    >
      <AddScreen />
    </Dialog>
  );
}
