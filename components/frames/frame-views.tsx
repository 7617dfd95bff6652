import { Layers } from "lucide-react";
import { Tabs } from "radix-ui";
import type { ReactNode } from "react";
import { useWorkflow } from "../../lib/client/session";
import type { FrameRow } from "../../lib/workflow/frame-table";
import { EmptyState } from "../ui/empty-state";
import { ImageViewer } from "../viewer/image-viewer";
import { FrameBlink } from "./frame-blink";
import { FrameHeader } from "./frame-header";
import { NightPlots } from "./night-plots";

function RejectionMap({ stepId }: { stepId: string }): ReactNode {
  const stack = useWorkflow((state) => state.workflow?.steps.find(({ id }) => id === stepId));
  if (!stack?.preview) {
    return (
      <EmptyState
        icon={Layers}
        title="Nothing stacked yet"
        message="Run the workflow to see which pixels were rejected."
      />
    );
  }
  return (
    <>
      <p className="shrink-0 truncate px-3 py-1.5 text-xs text-muted">
        {stack.name}: bright where pixels were rejected, as along a satellite's trail.
      </p>
      <div className="flex min-h-0 flex-1">
        <ImageViewer source={{ kind: "rejection", step_id: stepId }} />
      </div>
    </>
  );
}

type Props = {
  /** In the order of their paths. */
  rows: FrameRow[];
  sorted: FrameRow[];
  selected: FrameRow;
  onSelect: (row: FrameRow) => void;
  /** Controls beside the tabs. */
  children: ReactNode;
};

export function FrameViews({ rows, sorted, selected, onSelect, children }: Props): ReactNode {
  const views = Object.entries({
    Plots: <NightPlots rows={rows} selected={selected} onSelect={onSelect} />,
    Blink: <FrameBlink rows={sorted} selected={selected} onSelect={onSelect} />,
    Header: <FrameHeader path={selected.path} />,
    "Rejection map": <RejectionMap stepId={selected.step_id} />,
  });
  return (
    <Tabs.Root defaultValue="0" className="flex min-h-0 min-w-0 flex-col">
      <div className="flex min-h-10 shrink-0 flex-wrap items-center gap-x-2 gap-y-1 border-b px-2 py-1">
        <Tabs.List aria-label="Views of the frames" className="flex gap-0.5">
          {views.map(([title], index) => (
            <Tabs.Trigger
              key={title}
              value={String(index)}
              className="h-7 rounded-md px-2.5 text-xs font-medium whitespace-nowrap text-faint hover:text-ink aria-selected:bg-raised aria-selected:text-ink"
            >
              {title}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <div className="ml-auto flex min-w-0 flex-wrap items-center justify-end gap-x-2">{children}</div>
      </div>
      {views.map(([title, view], index) => (
        <Tabs.Content key={title} value={String(index)} className="flex min-h-0 flex-1 flex-col -outline-offset-2">
          {view}
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}
