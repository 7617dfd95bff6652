// Marks a comet with two clicks: one in the night's first frame, and one in its last.

import { type PointerEvent, type ReactNode, useCallback, useState } from "react";
import { fetchFrames } from "../../lib/client/frames-api";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import { useLatest } from "../../lib/client/use-latest";
import { type CometMark, formatMarks, parseMarks } from "../../lib/frames/comet/schema";
import type { Step } from "../../lib/workflow/schema";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Caption } from "./caption";
import { ImageViewer, type Shown } from "./image-viewer";
import { OverlayMarks } from "./overlay-marks";

/** On the screen. */
const RING_PX = 28;

function storedMarks({ parameters }: Step): CometMark[] {
  try {
    return parseMarks(String(parameters.comet_marks ?? ""));
  } catch {
    // The step's card says what is wrong with them.
    return [];
  }
}

export function CometView({ step }: { step: Step }): ReactNode {
  const { id } = useSession().project;
  const edit = useWorkflow((state) => state.edit);
  const running = useRunning();
  const { error, run } = useAction();
  const table = useLatest(useCallback((signal: AbortSignal) => fetchFrames(id, signal), [id]));
  const [first, setFirst] = useState<CometMark>();
  const frames = (table.value?.frames ?? [])
    .filter((frame) => frame.step_id === step.id && !frame.next_left_out)
    .sort((a, b) => (a.date ?? "").localeCompare(b.date ?? ""));
  const marks = first ? [] : storedMarks(step);
  const frame = first || marks.length > 0 ? frames.at(-1) : frames[0];
  const save = (text: string | null): Promise<void> =>
    run(async () => {
      await edit({ type: "modify", step_id: step.id, parameters: { comet_marks: text, ...(text && { comet: null }) } });
      setFirst(undefined);
    });
  if (!frame || frames.length < 2)
    return (
      <Notice severity="error">{table.error ?? (table.value && "A comet's track needs two aligned frames.")}</Notice>
    );

  const { name, path } = frame;
  function mark(event: PointerEvent, { size, place }: Shown): void {
    const { left, top } = event.currentTarget.getBoundingClientRect();
    const x = ((event.clientX - left - place.x) * size.width) / place.width - 0.5;
    const y = ((event.clientY - top - place.y) * size.height) / place.height - 0.5;
    // With Shift the press goes on to the viewer, which pans.
    if (event.button !== 0 || event.shiftKey || x < 0 || y < 0 || x > size.width || y > size.height) return;
    event.stopPropagation();
    if (first) void save(formatMarks([first, { frame: name, x, y }]));
    else setFirst({ frame: name, x, y });
  }
  const rings = first ? [first] : marks;
  const request = `Click the comet in the ${first ? "last" : "first"} frame, ${name}. Shift-drag pans.`;
  return (
    <>
      <ImageViewer
        source={{ kind: "frame", path, aligned: true }}
        overlay={(place, shown) => (
          <>
            <OverlayMarks
              marks={rings.map(({ x, y }) => ({
                shape: "circle",
                x,
                y,
                size: (RING_PX * shown.size.width) / place.width,
              }))}
              size={shown.size}
              place={place}
              label="The comet's marks"
            />
            {!running && marks.length === 0 && (
              <div className="absolute inset-0 cursor-crosshair" onPointerDown={(event) => mark(event, shown)} />
            )}
          </>
        )}
      />
      <Notice severity="error">{error}</Notice>
      <Caption>
        <span className="flex-1">
          {marks.length > 0 ? "The comet's track is marked. The next run follows it." : request}
        </span>
        <Button
          size="small"
          disabled={running || rings.length === 0}
          onClick={() => (first ? setFirst(undefined) : save(null))}
        >
          Clear the marks
        </Button>
      </Caption>
    </>
  );
}
