import clsx from "clsx";
import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { ToolCard } from "../../lib/agent/schema";

/** Beyond this many pictures, the chat has no room for the targets. */
const MOST_BESIDE_TARGETS = 2;

export function MeasureTable({ card: { columns, rows } }: { card: ToolCard }): ReactNode {
  if (rows.length === 0) return null;
  const showsTargets = columns.length <= MOST_BESIDE_TARGETS;
  return (
    <table aria-label="Measurements" className="w-full text-right text-2xs tabular-nums">
      <thead className="text-faint">
        <tr>
          <td />
          {[...columns, ...(showsTargets ? ["Target"] : [])].map((column) => (
            <th key={column} scope="col" className="pb-0.5 pl-1.5 font-normal wrap-anywhere">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody className="whitespace-nowrap">
        {rows.map(({ label, target, values }) => (
          <tr key={label} title={`Target: ${target}`} className="border-t">
            <th scope="row" className="py-0.5 text-left font-normal text-muted">
              {label}
            </th>
            {values.map(({ text, ok }, index) => (
              <td key={columns[index]} className={clsx("pl-1.5", !ok && "text-warning")}>
                {!ok && <TriangleAlert aria-label="Off target" className="mr-0.5 inline size-2.5 align-[-1px]" />}
                {text}
              </td>
            ))}
            {showsTargets && <td className="pl-1.5 text-faint">{target}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
