import type { ReactNode } from "react";
import type { TargetSummary } from "../../lib/agent/analysis/summary";
import type { FrameTypes } from "../../lib/projects/schema";
import { Badge } from "../ui/badge";
import { Disclosure } from "../ui/disclosure";
import { Notice } from "../ui/notice";
import { FrameGroups } from "./frame-groups";
import { Calibrations } from "./import-summary";

type Props = {
  target: TargetSummary;
  /** Whether it is to get a project, or has one already. */
  state: "wanted" | "unwanted" | "made";
  onToggle: () => void;
  onRetype: (types: FrameTypes) => void;
};

/** One of a folder's several targets, with the frames that its project would hold. */
export function TargetFrames({ target: { name, groups, calibration }, state, onToggle, onRetype }: Props): ReactNode {
  return (
    <section aria-label={`Target ${name}`} className="min-w-0 space-y-2 pt-2">
      <label className="flex items-center gap-2 font-medium wrap-anywhere">
        <input
          type="checkbox"
          className="size-4 shrink-0 accent-accent"
          checked={state === "wanted"}
          disabled={state === "made"}
          onChange={onToggle}
        />
        {name}
        {state === "made" && <Badge tone="accent">Project made</Badge>}
      </label>
      <FrameGroups groups={groups} onRetype={onRetype} />
      <Notice severity="warning">{[...new Set(calibration.flatMap(({ warnings }) => warnings))].join("\n")}</Notice>
      <Disclosure summary="Calibration">
        <div className="space-y-2">
          <Calibrations plans={calibration.map((plan) => ({ ...plan, warnings: [] }))} />
        </div>
      </Disclosure>
    </section>
  );
}
