import { ChevronLeft, ChevronRight, Pause, Play } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { useSettled } from "../../lib/client/viewer-api";
import type { FrameRow } from "../../lib/workflow/frame-table";
import { Button } from "../ui/button";
import { Select } from "../ui/select";
import { Loading } from "../ui/spinner";
import { ImageViewer } from "../viewer/image-viewer";

const PACES = [250, 500, 1000, 2000].map((ms) => ({ value: String(ms), label: `${ms / 1000} s` }));

type Props = { rows: FrameRow[]; selected: FrameRow; onSelect: (row: FrameRow) => void };

/** A picture that takes longer than this to follow a click in the table is covered meanwhile. */
const COVER_AFTER_MS = 150;

/**
 * Goes through the frames in the table's order, and round again. The selection moves only once the next picture is
 * drawn, so that Leave out acts on the frame in sight.
 */
export function FrameBlink({ rows, selected, onSelect }: Props): ReactNode {
  const [playing, setPlaying] = useState(false);
  const [paceMs, setPaceMs] = useState("500");
  const [aligned, setAligned] = useState(true);
  const [coming, setComing] = useState<{ from: string; path: string }>();
  const [drawnPath, setDrawnPath] = useState<string>();
  if (coming && (coming.from !== selected.path || coming.path === selected.path)) setComing(undefined);
  const wanted = rows.find(({ path }) => path === coming?.path) ?? selected;
  const position = rows.indexOf(selected);
  const from = selected.path;
  const [previous, next] = [-1, 1].map((step) => rows.at((rows.indexOf(wanted) + step) % rows.length)?.path ?? from);
  const isInStep = drawnPath === from;
  const isResting = isInStep && wanted === selected;
  const isCovered = !useSettled(isInStep, COVER_AFTER_MS) && !isInStep && drawnPath !== undefined;
  useEffect(() => {
    if (!playing || !isResting) return;
    const timer = setTimeout(() => setComing({ from, path: next }), Number(paceMs));
    return () => clearTimeout(timer);
  }, [playing, isResting, paceMs, from, next]);

  function follow(): void {
    setDrawnPath(wanted.path);
    onSelect(wanted);
  }

  function playOrPause(): void {
    if (playing) setComing(undefined);
    setPlaying(!playing);
  }

  return (
    <>
      <div className="flex min-h-9 shrink-0 flex-wrap items-center gap-1 px-2 py-1 text-xs text-muted">
        <Button
          variant="ghost"
          size="icon"
          icon={ChevronLeft}
          aria-label="Previous frame"
          onClick={() => setComing({ from, path: previous })}
        />
        <Button size="small" icon={playing ? Pause : Play} onClick={playOrPause}>
          {playing ? "Pause" : "Play"}
        </Button>
        <Button
          variant="ghost"
          size="icon"
          icon={ChevronRight}
          aria-label="Next frame"
          onClick={() => setComing({ from, path: next })}
        />
        <Select aria-label="Time for each frame" value={paceMs} options={PACES} onValueChange={setPaceMs} />
        <span className="flex-1 pl-2 whitespace-nowrap tabular-nums">
          {position + 1} of {rows.length}
        </span>
        <label className="flex items-center gap-1.5 pr-1">
          <input type="checkbox" checked={aligned} onChange={() => setAligned(!aligned)} className="accent-accent" />
          Align when possible
        </label>
      </div>
      <div className="relative flex min-h-0 flex-1">
        <ImageViewer source={{ kind: "frame", path: wanted.path, aligned }} onShown={follow} />
        {isCovered && (
          <div className="absolute inset-0 flex bg-stage wrap-anywhere">
            <Loading>Loading {selected.name}…</Loading>
          </div>
        )}
      </div>
    </>
  );
}
