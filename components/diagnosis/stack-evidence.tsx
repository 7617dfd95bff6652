import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { fileName } from "../../lib/client/format";
import { type Finding, KIND_TITLES, type PlottedLight, type PlottedStack } from "../../lib/diagnosis/schema";
import { DotPlots } from "../frames/dot-plots";
import { Select } from "../ui/select";
import { StarShapes } from "./star-shapes";

const MEASURES = [
  { key: "transparency", label: "Starlight", unit: "%", scale: 100, digits: 0 },
  { key: "sky", label: "Sky", unit: "×", scale: 1, digits: 2 },
  { key: "fwhm_px", label: "FWHM", unit: "px", scale: 1, digits: 2 },
  { key: "roundness", label: "Roundness", unit: "", scale: 1, digits: 2 },
  { key: "step_px", label: "Movement", unit: "px", scale: 1, digits: 1 },
  { key: "gain", label: "Signal/noise", unit: "×", scale: 1, digits: 1 },
] as const;

type Props = { stacks: PlottedStack[]; marked?: Finding };

/** One stack's plots and star shapes. With no finding to mark, the plots mark the frames that are left out. */
export function StackEvidence({ stacks, marked }: Props): ReactNode {
  const [stackId, setStackId] = useState<string>();
  const [selectedPath, setSelectedPath] = useState<string>();
  const plots = useRef<HTMLDivElement>(null);
  const isMarked = useMemo(() => {
    const paths = new Set(marked?.frames);
    return ({ path, used }: PlottedLight): boolean => (marked ? paths.has(path) : !used);
  }, [marked]);
  const firstMarked = marked?.frames[0];
  const markedStackId = stacks.find(({ lights }) => lights.some(({ path }) => path === firstMarked))?.step_id;
  useEffect(() => {
    if (!markedStackId) return;
    setStackId(markedStackId);
    setSelectedPath(firstMarked);
    plots.current?.scrollIntoView({ block: "nearest" });
  }, [markedStackId, firstMarked]);
  const { step_id, lights, star_map } = stacks.find((stack) => stack.step_id === stackId) ?? stacks[0];
  const selected = lights.find(({ path }) => path === selectedPath) ?? lights[lights.length - 1];
  const options = stacks.map((stack) => ({ value: stack.step_id, label: stack.name }));
  return (
    <div className="space-y-3">
      <div className="flex items-center justify-between gap-2">
        <h2 className="eyebrow shrink-0">Over the night</h2>
        {stacks.length > 1 && (
          <Select aria-label="Stack" className="min-w-0" value={step_id} options={options} onValueChange={setStackId} />
        )}
      </div>
      <div ref={plots} className="@container flex h-96 flex-col rounded-lg border">
        <p role="status" className="shrink-0 truncate px-3 pt-2 text-xs font-medium">
          {fileName(selected.path)}
        </p>
        <DotPlots
          rows={lights}
          measures={MEASURES}
          isMarked={isMarked}
          legend={marked ? KIND_TITLES[marked.kind].toLowerCase() : "left out"}
          selected={selected}
          onSelect={({ path }) => setSelectedPath(path)}
        />
      </div>
      <h2 className="eyebrow pt-1">Star shapes across the field</h2>
      {star_map ? <StarShapes map={star_map} /> : <p className="text-xs text-muted">No stars could be mapped.</p>}
    </div>
  );
}
