import { ChartScatter } from "lucide-react";
import { type ReactNode, useMemo } from "react";
import { inOrderTaken, isUsed, MEASURES } from "../../lib/client/frame-rows";
import type { FrameRow } from "../../lib/workflow/frame-table";
import { EmptyState } from "../ui/empty-state";
import { DotPlots } from "./dot-plots";

type Props = { rows: FrameRow[]; selected: FrameRow; onSelect: (row: FrameRow) => void };

function isLeftOut(row: FrameRow): boolean {
  return !isUsed(row);
}

export function NightPlots({ rows, selected, onSelect }: Props): ReactNode {
  const night = useMemo(() => inOrderTaken(rows), [rows]);
  if (rows.every(({ stars }) => stars === null)) {
    return (
      <EmptyState icon={ChartScatter} title="Not measured yet" message="Run the workflow to see how the night went." />
    );
  }
  return (
    <DotPlots
      rows={night}
      measures={MEASURES}
      isMarked={isLeftOut}
      legend="left out"
      selected={selected}
      onSelect={onSelect}
    />
  );
}
