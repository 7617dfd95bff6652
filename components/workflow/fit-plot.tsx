import { type ReactNode, useCallback } from "react";
import { fetchPlot } from "../../lib/client/api";
import { useSession } from "../../lib/client/session";
import { useLatest } from "../../lib/client/use-latest";
import type { Step } from "../../lib/workflow/schema";

const FRAME = { left: 38, right: 252, top: 14, bottom: 140 };
/** Each series is named at its line too, since night mode has one colour. */
const COLOURS = ["text-danger", "text-accent"];

function axisOf(values: number[], from: number, to: number): { ends: number[]; place(value: number): number } {
  const [least, most] = [Math.floor(10 * Math.min(...values)) / 10, Math.ceil(10 * Math.max(...values)) / 10];
  return { ends: [least, most], place: (value) => from + ((to - from) * (value - least)) / (most - least || 1) };
}

/** The points that a step has fitted, with its lines through them. */
export function FitPlot({ step: { id, key } }: { step: Step }): ReactNode {
  const { project } = useSession();
  const { value: plot } = useLatest(
    useCallback((signal: AbortSignal) => fetchPlot(project.id, id, key, signal), [project.id, id, key]),
  );
  if (!plot) return null;
  const all = plot.series.flatMap(({ points, line }) => [...points, ...line]);
  const across = axisOf([plot.mark.x, ...all.map(([x]) => x)], FRAME.left, FRAME.right);
  const up = axisOf(
    all.map(([, y]) => y),
    FRAME.bottom,
    FRAME.top,
  );
  const at = ([x, y]: number[]): string => `${across.place(x)} ${up.place(y)}`;
  const markX = across.place(plot.mark.x);
  return (
    <svg
      role="img"
      aria-label={`The fit: ${plot.y_label} against ${plot.x_label}`}
      viewBox="0 0 284 168"
      fontSize={10}
      className="w-full fill-muted"
    >
      <path d={`M${FRAME.left} ${FRAME.top}V${FRAME.bottom}H${FRAME.right}`} className="fill-none stroke-line-strong" />
      <path d={`M${markX} ${FRAME.top}V${FRAME.bottom}`} strokeDasharray="2 3" className="stroke-faint" />
      <g textAnchor="middle">
        <text x={markX} y={FRAME.top - 4}>
          {plot.mark.label}
        </text>
        <text x={(FRAME.left + FRAME.right) / 2} y={FRAME.bottom + 22}>
          {plot.x_label}
        </text>
        <text transform={`translate(9 ${(FRAME.top + FRAME.bottom) / 2}) rotate(-90)`}>{plot.y_label}</text>
        {across.ends.map((value) => (
          <text key={value} x={across.place(value)} y={FRAME.bottom + 12}>
            {value}
          </text>
        ))}
      </g>
      {up.ends.map((value) => (
        <text key={value} x={FRAME.left - 4} y={up.place(value) + 3} textAnchor="end">
          {value}
        </text>
      ))}
      {plot.series.map(({ name, points, line }, index) => (
        <g key={name} className={COLOURS[index]}>
          <path
            d={points.map((point) => `M${at(point)}h0`).join("")}
            strokeLinecap="round"
            className="stroke-current stroke-3 opacity-70"
          />
          <path d={`M${line.map(at).join("L")}`} className="stroke-current" />
          <text x={across.place(line[1][0]) + 5} y={up.place(line[1][1]) + 3} className="fill-current">
            {name}
          </text>
        </g>
      ))}
    </svg>
  );
}
