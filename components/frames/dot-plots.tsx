import { type PointerEvent, type ReactNode, useMemo } from "react";
import { formatMeasure, type Scale } from "../../lib/client/frame-rows";

const DENSE_FROM = 200;
/** A plot spans at least this share of its values, so that a steady night looks steady. */
const LEAST_RANGE = 0.05;
const LINE = { fill: "none", strokeLinecap: "round", vectorEffect: "non-scaling-stroke" } as const;

type Row<Key extends string> = Record<Key, number | null> & { date: string | null };
type Measure<Key extends string> = Scale & { key: Key; label: string; unit: string };
type Props<Item> = {
  /** In the order taken. */
  rows: Item[];
  /** Must keep its identity between renders. */
  isMarked: (row: Item) => boolean;
  selected: Item;
  onSelect: (row: Item) => void;
};
type Marks = {
  low: number | null;
  high: number | null;
  heights: number[];
  plain: string;
  marked: string;
  stems: string;
};

/** In a box as wide as the count of frames and 1 high. Each kind of mark is one path, so thousands cost little. */
function marksOf<Key extends string, Item extends Row<Key>>(
  rows: Item[],
  key: Key,
  isMarked: (row: Item) => boolean,
): Marks {
  const values = rows.flatMap<number>((row) => row[key] ?? []).sort((a, b) => a - b);
  const [least, most] = [values[0], values[values.length - 1]];
  const margin = Math.max(0, LEAST_RANGE * Math.abs(most) - (most - least)) / 2;
  const [low, high] = values.length > 0 ? [least - margin, most + margin] : [null, null];
  const heights = rows.map(({ [key]: value }) => {
    if (value === null || low === null || high === null) return 1;
    return high > low ? 0.85 - (0.7 * (value - low)) / (high - low) : 0.5;
  });
  const path = (wanted: (row: Item) => boolean, stroke: string): string =>
    rows.map((row, index) => (wanted(row) ? `M${index + 0.5} ${heights[index].toFixed(3)}${stroke}` : "")).join("");
  return {
    low,
    high,
    heights,
    plain: path((row) => !isMarked(row) && row[key] !== null, "h0"),
    marked: path((row) => isMarked(row) && row[key] !== null, "h0"),
    stems: path(isMarked, "V0V1"),
  };
}

function Plot<Key extends string, Item extends Row<Key>>({
  rows,
  isMarked,
  selected,
  onSelect,
  measure,
}: Props<Item> & { measure: Measure<Key> }): ReactNode {
  const { low, high, heights, plain, marked, stems } = useMemo(
    () => marksOf(rows, measure.key, isMarked),
    [rows, measure, isMarked],
  );
  const dotPx = rows.length < DENSE_FROM ? 5 : 2;
  const position = rows.indexOf(selected);
  function selectNearest({ clientX, clientY, currentTarget }: PointerEvent): void {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const distances = heights.map((y, index) =>
      // Sideways counts for more, so that among few frames a click anywhere above or below a dot chooses it.
      Math.hypot(3 * (left + ((index + 0.5) / rows.length) * width - clientX), top + y * height - clientY),
    );
    onSelect(rows[distances.reduce((best, distance, index) => (distance < distances[best] ? index : best), 0)]);
  }
  return (
    <div className="flex min-h-9 flex-1 gap-2 text-2xs tabular-nums">
      <div className="w-18 shrink-0 self-center">
        <p className="text-faint">{measure.label}</p>
        <p>
          {formatMeasure(measure, selected[measure.key])} {selected[measure.key] !== null && measure.unit}
        </p>
      </div>
      <div className="relative min-w-0 flex-1 rounded bg-panel">
        <svg
          role="img"
          aria-label={`${measure.label} over the night`}
          viewBox={`0 0 ${rows.length} 1`}
          preserveAspectRatio="none"
          onPointerDown={selectNearest}
          className="absolute size-full cursor-crosshair will-change-transform"
        >
          <path {...LINE} d={stems} strokeDasharray="2 3" className="stroke-warning/50" />
          <path {...LINE} d={`M${position + 0.5} 0V1`} className="stroke-muted" />
          <path {...LINE} d={plain} strokeWidth={dotPx} className="stroke-accent" />
          <path {...LINE} d={marked} strokeWidth={dotPx + 1} strokeLinecap="square" className="stroke-warning" />
        </svg>
      </div>
      <div className="flex w-9 shrink-0 flex-col justify-between py-0.5 text-faint">
        <span>{formatMeasure(measure, high)}</span>
        <span>{formatMeasure(measure, low)}</span>
      </div>
    </div>
  );
}

/** Frames are evenly spaced in the order taken, so that the days between two nights take no room. */
export function DotPlots<Key extends string, Item extends Row<Key>>({
  measures,
  legend,
  ...shared
}: Props<Item> & { measures: readonly Measure<Key>[]; legend: string }): ReactNode {
  const { rows } = shared;
  const [first, last] = [rows.find(({ date }) => date), rows.findLast(({ date }) => date)].map((row) =>
    row?.date?.slice(0, 16).replace("T", " "),
  );
  return (
    <div className="flex min-h-0 flex-1 flex-col gap-1 overflow-hidden px-3 pt-2 pb-1">
      {measures.map((measure) => (
        <Plot key={measure.key} measure={measure} {...shared} />
      ))}
      <p className="flex justify-between gap-2 text-2xs @lg:pr-11 @lg:pl-20 text-faint tabular-nums">
        <span>{first ?? "First frame"}</span>
        <span className="text-warning">■ {legend}</span>
        <span>{last ? `${last} UTC` : "Last frame"}</span>
      </p>
    </div>
  );
}
