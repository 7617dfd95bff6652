import { type ReactNode, useState } from "react";
import type { Step } from "../../lib/workflow/schema";
import { PaneHeader } from "../ui/pane-header";
import { Select } from "../ui/select";
import { AddFrames } from "./add-frames";
import { RankingPlot } from "./ranking-plot";

/** Thousands of video frames are judged by their ranking, and not one by one. */
export function VideoFrames({ rankings }: { rankings: Step[] }): ReactNode {
  const [chosenId, setChosenId] = useState<string>();
  const shown = rankings.find(({ id }) => id === chosenId) ?? rankings[0];
  const options = rankings.map(({ id, name }) => ({ value: id, label: name }));
  return (
    <>
      <PaneHeader title="Ranking">
        {rankings.length > 1 && (
          <Select aria-label="Video" value={shown.id} options={options} onValueChange={setChosenId} />
        )}
        <span className="flex-1" />
        <AddFrames />
      </PaneHeader>
      <RankingPlot key={shown.id} step={shown} />
    </>
  );
}
