import { ChevronLeft, ChevronRight, Pause, Play } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import type { FrameRow } from "../../lib/workflow/frame-table";
import { Button } from "../ui/button";
import { Select } from "../ui/select";
import { ImageViewer } from "../viewer/image-viewer";

const PACES = [250, 500, 1000, 2000].map((ms) => ({ value: String(ms), label: `${ms / 1000} s` }));

type Props = { rows: FrameRow[]; selected: FrameRow; onSelect: (row: FrameRow) => void };

/** Goes through the frames in the table's order, and round again. */
export function FrameBlink({ rows, selected, onSelect }: Props): ReactNode {
  const [playing, setPlaying] = useState(false);
  const [paceMs, setPaceMs] = useState("500");
  const [aligned, setAligned] = useState(true);
  const position = rows.indexOf(selected);
  const [previous, next] = [rows.at(position - 1) ?? selected, rows[(position + 1) % rows.length]];
  useEffect(() => {
    if (!playing) return;
    const timer = setTimeout(() => onSelect(next), Number(paceMs));
    return () => clearTimeout(timer);
  }, [playing, paceMs, next, onSelect]);
  return (
    <>
      <div className="flex h-9 shrink-0 items-center gap-1 px-2 text-xs text-muted">
        <Button
          variant="ghost"
          size="icon"
          icon={ChevronLeft}
          aria-label="Previous frame"
          onClick={() => onSelect(previous)}
        />
        <Button size="small" icon={playing ? Pause : Play} onClick={() => setPlaying(!playing)}>
          {playing ? "Pause" : "Play"}
        </Button>
        <Button
          variant="ghost"
          size="icon"
          icon={ChevronRight}
          aria-label="Next frame"
          onClick={() => onSelect(next)}
        />
        <Select aria-label="Time for each frame" value={paceMs} options={PACES} onValueChange={setPaceMs} />
        <span className="flex-1 pl-2 tabular-nums">
          {position + 1} of {rows.length}
        </span>
        <label className="flex items-center gap-1.5 pr-1">
          <input type="checkbox" checked={aligned} onChange={() => setAligned(!aligned)} className="accent-accent" />
          Align when possible
        </label>
      </div>
      <div className="flex min-h-0 flex-1">
        <ImageViewer source={{ kind: "frame", path: selected.path, aligned }} />
      </div>
    </>
  );
}
