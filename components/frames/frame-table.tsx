import { useVirtualizer } from "@tanstack/react-virtual";
import clsx from "clsx";
import { ArrowDown, ArrowUp } from "lucide-react";
import { type KeyboardEvent, memo, type ReactNode, useEffect, useRef } from "react";
import {
  describeUse,
  type FrameSort,
  formatMeasure,
  isUnusable,
  isUsed,
  MEASURES,
  rowKey,
} from "../../lib/client/frame-rows";
import type { FrameRow } from "../../lib/workflow/frame-table";

const ROW_PX = 28;
const PAGE_ROWS = 10;
const COLUMNS: { key: FrameSort["key"]; label: string; style: string; title?: string }[] = [
  { key: "used", label: "Use", style: "w-11" },
  { key: "name", label: "Frame", style: "" },
  { key: "date", label: "Time", style: "w-12", title: "UTC" },
  { key: "fwhm_px", label: "FWHM", style: "w-14", title: "Star width in pixels; lower is sharper" },
  { key: "roundness", label: "Roundness", style: "w-20", title: "1 is round" },
  { key: "stars", label: "Stars", style: "w-12" },
  { key: "background", label: "Background", style: "w-21", title: "Per cent of full scale" },
  { key: "weight", label: "Weight", style: "w-17", title: "The mean of a stack is 1" },
];

type Actions = { onSelect: (row: FrameRow) => void; onToggle: (row: FrameRow) => void };
type RowProps = Actions & { row: FrameRow; index: number; selected: boolean };

const Row = memo(function Row({ row, index, selected, onSelect, onToggle }: RowProps): ReactNode {
  const used = isUsed(row);
  return (
    <tr
      aria-rowindex={index + 2}
      aria-current={selected}
      title={describeUse(row)}
      onClick={() => onSelect(row)}
      style={{ height: ROW_PX }}
      className={clsx("cursor-pointer", selected ? "bg-accent/15" : "hover:bg-card", !used && "text-warning")}
    >
      <td className="pl-3">
        <input
          type="checkbox"
          tabIndex={-1}
          aria-label={`Use ${row.name}`}
          checked={used}
          disabled={isUnusable(row)}
          onChange={() => onToggle(row)}
          className="block accent-accent disabled:pointer-events-none"
        />
      </td>
      {/* Names differ at their ends, so it is the start that is cut. */}
      <td dir="rtl" title={row.path} className="truncate text-left">
        <bdi dir="ltr">{row.name}</bdi>
      </td>
      <td className="text-right">{row.date?.slice(11, 16) ?? "–"}</td>
      {MEASURES.map((measure) => (
        <td key={measure.key} className="text-right last:pr-3">
          {formatMeasure(measure, row[measure.key])}
        </td>
      ))}
    </tr>
  );
});

type Props = Actions & { rows: FrameRow[]; selected: FrameRow; sort: FrameSort; onSort: (sort: FrameSort) => void };

export function FrameTable({ rows, selected, sort, onSort, onSelect, onToggle }: Props): ReactNode {
  const scroller = useRef<HTMLElement>(null);
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_PX,
    overscan: 6,
    paddingStart: ROW_PX,
    scrollPaddingStart: ROW_PX,
  });
  const position = rows.indexOf(selected);
  // biome-ignore lint/correctness/useExhaustiveDependencies: it follows a new selection, while a new order starts at its top.
  useEffect(() => list.scrollToIndex(position), [rowKey(selected)]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target instanceof HTMLButtonElement) return;
    const moves: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: PAGE_ROWS,
      PageUp: -PAGE_ROWS,
      End: rows.length,
      Home: -rows.length,
    };
    if (event.key === " ") onToggle(selected);
    else if (moves[event.key]) onSelect(rows[Math.max(0, Math.min(rows.length - 1, position + moves[event.key]))]);
    else return;
    event.preventDefault();
  }

  function sortBy(key: FrameSort["key"]): void {
    onSort({ key, descending: key === sort.key && !sort.descending });
    list.scrollToOffset(0);
  }

  const items = list.getVirtualItems();
  const Arrow = sort.descending ? ArrowDown : ArrowUp;
  return (
    <section
      ref={scroller}
      aria-label="Frame table: arrows select, space leaves out or takes back"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it is scrolled and its rows are chosen from the keyboard.
      tabIndex={0}
      onKeyDown={onKeyDown}
      className="min-h-0 flex-1 overflow-auto -outline-offset-2 will-change-scroll contain-strict [overflow-anchor:none]"
    >
      <div style={{ height: list.getTotalSize() }} className="min-w-lg">
        <table aria-rowcount={rows.length + 1} className="w-full table-fixed text-xs tabular-nums">
          <thead className="sticky top-0 bg-panel">
            <tr aria-rowindex={1} style={{ height: ROW_PX }}>
              {COLUMNS.map(({ key, label, style, title }, column) => (
                <th
                  key={key}
                  aria-sort={key === sort.key ? (sort.descending ? "descending" : "ascending") : undefined}
                  className={clsx("first:pl-2 last:pr-3", style)}
                >
                  <button
                    type="button"
                    title={title}
                    onClick={() => sortBy(key)}
                    className={clsx(
                      "flex h-6 w-full items-center gap-0.5 text-2xs font-medium hover:text-ink",
                      column > 1 && "flex-row-reverse",
                      key === sort.key ? "text-ink" : "text-faint",
                    )}
                  >
                    {label}
                    {key === sort.key && <Arrow aria-hidden className="size-3 shrink-0" />}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            <tr style={{ height: (items[0]?.index ?? 0) * ROW_PX }} />
            {items.map(({ index }) => (
              <Row
                key={index}
                row={rows[index]}
                index={index}
                selected={index === position}
                onSelect={onSelect}
                onToggle={onToggle}
              />
            ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}
