import { ChartScatter } from "lucide-react";
import { type PointerEvent, type ReactNode, useCallback, useMemo, useState } from "react";
import { fetchSharpness } from "../../lib/client/api";
import { formatCount } from "../../lib/client/format";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import { useLatest } from "../../lib/client/use-latest";
import { roleOf } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { Notice } from "../ui/notice";
import { Slider } from "../ui/slider";

const LINE = { fill: "none", strokeLinecap: "round", vectorEffect: "non-scaling-stroke" } as const;
/** More dots than this cannot be told apart, so a longer video is thinned. */
const MOST_DOTS = 4000;

type ChartProps = {
  title: string;
  ends: [string, string];
  floor: number;
  children: ReactNode;
  onPick?: (share: number) => void;
};

/** Its box is 1 wide and 1 high. */
function Chart({ title, ends, floor, children, onPick }: ChartProps): ReactNode {
  function pick({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    onPick?.((clientX - left) / width);
  }
  return (
    <figure className="grid min-h-28 flex-1 grid-cols-[2.25rem_1fr] grid-rows-[auto_1fr_auto] gap-1 text-2xs text-faint tabular-nums">
      <figcaption className="col-start-2 text-xs text-muted">{title}</figcaption>
      <div className="flex flex-col justify-between text-right">
        <span>100%</span>
        <span>{Math.round(100 * floor)}%</span>
      </div>
      <div className="relative rounded bg-panel">
        <svg
          role="img"
          aria-label={title}
          viewBox="0 0 1 1"
          preserveAspectRatio="none"
          onPointerDown={pick}
          className={`absolute size-full overflow-visible ${onPick ? "cursor-col-resize" : ""}`}
        >
          {children}
        </svg>
      </div>
      <p className="col-start-2 flex justify-between">
        <span>{ends[0]}</span>
        <span>{ends[1]}</span>
      </p>
    </figure>
  );
}

function Plots({ sharpness, stack }: { sharpness: (number | null)[]; stack?: Step }): ReactNode {
  const edit = useWorkflow((state) => state.edit);
  const running = useRunning();
  const { error, run } = useAction();
  const [dragged, setDragged] = useState<number>();
  const ranked = useMemo(() => sharpness.flatMap((value) => value ?? []).sort((a, b) => b - a), [sharpness]);
  const given = [stack?.parameters.keep, stack?.decisions?.find(({ parameter }) => parameter === "keep")?.value];
  const percent = dragged ?? given.find((value) => typeof value === "number");
  const kept = percent === undefined ? 0 : Math.max(1, Math.round((percent * ranked.length) / 100));
  const keep = (value: number | null): Promise<void> =>
    run(async () => stack && edit({ type: "modify", step_id: stack.id, parameters: { keep: value } })).then(() =>
      setDragged(undefined),
    );

  const floor = Math.min(0.9, Math.floor(10 * ranked[ranked.length - 1]) / 10);
  const step = Math.ceil(sharpness.length / MOST_DOTS);
  const placeOf = (index: number, count: number, value: number): string =>
    `${((index + 0.5) / count).toFixed(4)} ${((1 - value) / (1 - floor)).toFixed(3)}`;
  const dots = (wanted: (value: number | null) => boolean): string =>
    sharpness
      .map((value, index) =>
        index % step === 0 && wanted(value) ? `M${placeOf(index, sharpness.length, value ?? floor)}h0` : "",
      )
      .join("");
  const curve = ranked
    .flatMap((value, rank) => (rank % step === 0 ? placeOf(rank, ranked.length, value) : []))
    .join("L");
  const [least, dotPx] = [ranked[kept - 1] ?? Number.POSITIVE_INFINITY, sharpness.length < 500 ? 4 : 2];
  const dropped = sharpness.length - ranked.length;
  const canChoose = stack !== undefined && !running;
  return (
    <div className="flex min-h-0 min-w-0 flex-1 flex-col gap-3 overflow-y-auto p-3 pr-4">
      <Chart
        title="Sharpness, by rank"
        ends={["Sharpest", "Softest"]}
        floor={floor}
        onPick={canChoose ? (share) => keep(Math.max(1, Math.min(100, Math.round(100 * share)))) : undefined}
      >
        <rect width={kept / ranked.length} height={1} className="fill-accent/15" />
        <path {...LINE} d={`M${curve}h0`} strokeWidth={2} className="stroke-accent" />
      </Chart>
      {stack && (
        <div className="flex items-center gap-3 pl-10 text-xs">
          <span role="status" className="w-44 shrink-0 tabular-nums">
            {percent === undefined
              ? "The run will choose the share"
              : `Keep ${percent}%: ${formatCount(kept, "frame")}`}
          </span>
          <Slider
            label="Share of frames to keep"
            min={1}
            max={100}
            step={1}
            value={percent ?? 1}
            disabled={running}
            onChange={setDragged}
            onCommit={keep}
          />
          <Button size="small" disabled={running || typeof given[0] !== "number"} onClick={() => keep(null)}>
            Back to auto
          </Button>
        </div>
      )}
      <Notice severity="error">{error}</Notice>
      <Chart
        title={`Sharpness through the video${dropped > 0 ? `. Squares: ${formatCount(dropped, "dropped frame")}` : ""}`}
        ends={["Frame 1", `Frame ${sharpness.length}`]}
        floor={floor}
      >
        <path
          {...LINE}
          d={dots((value) => value !== null && value < least)}
          strokeWidth={dotPx}
          className="stroke-faint"
        />
        <path
          {...LINE}
          d={dots((value) => value !== null && value >= least)}
          strokeWidth={dotPx}
          className="stroke-accent"
        />
        <path
          {...LINE}
          d={dots((value) => value === null)}
          strokeWidth={dotPx + 1}
          strokeLinecap="square"
          className="stroke-warning"
        />
      </Chart>
    </div>
  );
}

/** `step` is a Rank frames step, or the Lucky stack that reads one. */
export function RankingPlot({ step }: { step: Step }): ReactNode {
  const {
    project: { id },
    modules,
  } = useSession();
  const steps = useWorkflow((state) => state.workflow?.steps) ?? [];
  const feeds = (rank: Step, stack: Step): boolean =>
    roleOf(rank, modules) === "rank" &&
    roleOf(stack, modules) === "stack" &&
    stack.inputs[0]?.path === rank.outputs[0]?.path;
  const { id: rankId, key } = steps.find((other) => feeds(other, step)) ?? step;
  const stack =
    steps.find((other) => other.id === step.id && other.id !== rankId) ?? steps.find((other) => feeds(step, other));
  const { value, error } = useLatest(
    useCallback(
      async (signal: AbortSignal) => (key ? fetchSharpness(id, rankId, key, signal) : undefined),
      [id, rankId, key],
    ),
  );
  if (value) return <Plots sharpness={value.sharpness} stack={stack} />;
  if (key && !error) return null;
  return (
    <EmptyState
      icon={ChartScatter}
      title="Not ranked yet"
      message={error ?? "Run the workflow to see how steady the air was."}
    />
  );
}
