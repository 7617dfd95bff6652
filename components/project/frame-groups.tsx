import { ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { formatDuration } from "../../lib/client/format";
import { formatFiles } from "../../lib/client/format-files";
import type { FrameInfo, FrameType } from "../../lib/frames/frame";
import type { FrameGroup } from "../../lib/projects/import-summary";
import { FRAME_TYPES, type FrameTypes } from "../../lib/projects/schema";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { Select } from "../ui/select";

const FRAMES_AT_ONCE = 50;
const NOUNS: Record<FrameType, string> = {
  LIGHT: "light",
  DARK: "dark",
  FLAT: "flat",
  DARKFLAT: "flat dark",
  BIAS: "bias frame",
};
const OPTIONS = FRAME_TYPES.map((value) => ({
  value,
  label: NOUNS[value].replace(/^./, (letter) => letter.toUpperCase()),
}));
const SOURCES: Record<FrameInfo["type_source"], string> = {
  header: "by its header",
  path: "by its name",
  pixels: "by its pixels",
  user: "by you",
  default: "assumed",
};

/** Exposures are known in seconds: 300 s, not 5 min. */
export function formatExposure(seconds: number): string {
  return `${Number(seconds.toPrecision(4))} s`;
}

type Retype = (types: FrameTypes) => void;

function Group({ group, onRetype }: { group: FrameGroup; onRetype: Retype }): ReactNode {
  const { type, filter, exposure_seconds: seconds, frames } = group;
  const [shown, setShown] = useState(0);
  const lengths = frames.flatMap(({ video_frames }) => video_frames ?? []);
  const videoFrames = lengths.reduce((sum, length) => sum + length, 0);
  const count = formatFiles(frames.length, NOUNS[type], { videos: lengths.length, video_frames: videoFrames });
  const settings = [filter, seconds !== null && formatExposure(seconds)].filter(Boolean).join(" · ");
  const corrected = frames.filter(({ type_source }) => type_source === "user").length;
  function typeSelect(label: string, paths: string[]): ReactNode {
    function retype(value: string): void {
      const chosen = FRAME_TYPES.find((each) => each === value);
      if (chosen) onRetype(Object.fromEntries(paths.map((path) => [path, chosen])));
    }
    return (
      <Select
        aria-label={`Type of ${label}`}
        className="w-28 shrink-0"
        value={type}
        options={OPTIONS}
        onValueChange={retype}
      />
    );
  }
  return (
    <li className="px-2 py-1">
      <div className="flex items-center gap-2">
        <button
          type="button"
          aria-expanded={shown > 0}
          onClick={() => setShown(shown > 0 ? 0 : FRAMES_AT_ONCE)}
          className="group flex h-7 min-w-0 flex-1 items-center gap-2 rounded text-left"
        >
          <ChevronRight aria-hidden className="size-3.5 shrink-0 text-faint group-aria-expanded:rotate-90" />
          <span className="min-w-24 shrink-0 font-medium">{count}</span>{" "}
          <span className="truncate text-muted">{settings}</span>
        </button>
        {corrected > 0 && <Badge tone="accent">{corrected} corrected</Badge>}
        {type === "LIGHT" && seconds !== null && (
          <span className="text-faint">
            {formatDuration(seconds * (frames.length - lengths.length + videoFrames))} in total
          </span>
        )}
        {typeSelect(
          `${count} ${settings}`,
          frames.map(({ path }) => path),
        )}
      </div>
      {frames.slice(0, shown).map(({ path, type_source }) => (
        <div key={path} className="flex items-center gap-2 py-0.5 pl-5.5">
          <span className="min-w-0 flex-1 font-mono text-2xs text-muted wrap-anywhere">{path}</span>
          <span className="text-faint">{SOURCES[type_source]}</span>
          {typeSelect(path, [path])}
        </div>
      ))}
      {shown > 0 && shown < frames.length && (
        <Button variant="ghost" size="small" className="ml-3" onClick={() => setShown(shown + FRAMES_AT_ONCE)}>
          Show more ({frames.length - shown} left)
        </Button>
      )}
    </li>
  );
}

export function FrameGroups({ groups, onRetype }: { groups: FrameGroup[]; onRetype: Retype }): ReactNode {
  return (
    <ul className="divide-y rounded-lg border bg-panel text-xs">
      {groups.map((group) => (
        <Group
          key={JSON.stringify([group.type, group.filter, group.exposure_seconds])}
          group={group}
          onRetype={onRetype}
        />
      ))}
    </ul>
  );
}
