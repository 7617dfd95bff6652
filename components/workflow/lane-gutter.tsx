import clsx from "clsx";
import type { ReactNode } from "react";
import type { LaneRow } from "../../lib/client/lanes";
import type { StepStatus } from "../../lib/workflow/schema";

const LANE_PX = 10;
const NODE_Y_PX = 19;
const NODE_COLOURS: Partial<Record<StepStatus, string>> = {
  completed: "fill-good",
  running: "fill-accent",
  failed: "fill-danger",
};

const centreOf = (lane: number): number => (lane + 0.5) * LANE_PX;

type Props = { row: LaneRow; lanes: number; status?: StepStatus };

/** One row of the graph beside the cards. Without a status it draws only the lines, as beside a heading. */
export function LaneGutter({ row: { lane, from, through, continues }, lanes, status }: Props): ReactNode {
  const x = centreOf(lane);
  return (
    <div className="relative shrink-0" style={{ width: lanes * LANE_PX }}>
      <svg aria-hidden="true" className="absolute inset-0 size-full fill-none stroke-line-strong" strokeWidth={1.5}>
        {(status ? through : [...new Set([...through, ...from])]).map((passing) => (
          <line key={passing} x1={centreOf(passing)} x2={centreOf(passing)} y2="100%" />
        ))}
        {status && (
          <>
            {from.map((source) => (
              <path key={source} d={`M${centreOf(source)} 0 Q${centreOf(source)} ${NODE_Y_PX} ${x} ${NODE_Y_PX}`} />
            ))}
            {continues && <line x1={x} x2={x} y1={NODE_Y_PX} y2="100%" />}
            <circle
              cx={x}
              cy={NODE_Y_PX}
              r={3.5}
              className={clsx("stroke-panel", NODE_COLOURS[status] ?? "fill-faint")}
            />
          </>
        )}
      </svg>
    </div>
  );
}
