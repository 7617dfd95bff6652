import { Download, Maximize, Telescope } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import { stepFileUrl } from "../../lib/client/api";
import { fileName, formatMeasurement } from "../../lib/client/format";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { fileOf } from "../../lib/client/viewer-api";
import type { Step } from "../../lib/workflow/schema";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { PaneHeader } from "../ui/pane-header";
import { ImageViewer } from "./image-viewer";

const FIGURES_SHOWN = 4;

/** A step's first measurements, under its picture. */
function Figures({ step }: { step: Step }): ReactNode {
  const figures = Object.entries(step.metrics ?? {}).filter(([, value]) => value !== null && !Array.isArray(value));
  return (
    <dl className="flex h-13 shrink-0 items-center gap-6 border-t bg-panel px-3">
      {figures.slice(0, FIGURES_SHOWN).map(([name, value]) => {
        const { label, text } = formatMeasurement(name, value);
        return (
          <div key={name} className="min-w-0">
            <dt className="truncate text-2xs text-faint">{label}</dt>
            <dd className="truncate tabular-nums">{text}</dd>
          </div>
        );
      })}
    </dl>
  );
}

function StepPicture({ step, chosen }: { step: Step; chosen: boolean }): ReactNode {
  const { project } = useSession();
  const view = useWorkflow((state) => state.view);
  const stage = useRef<HTMLDivElement>(null);
  const file = step.status === "completed" ? step.outputs.find(({ type }) => type === "file")?.path : undefined;
  const steps = useWorkflow((state) => state.workflow?.steps) ?? [];
  const draft = useWorkflow((state) => state.draft);
  const [beforeId, setBeforeId] = useState("");
  const others = steps.filter((other) => other.preview && other.id !== step.id);
  const changes = draft?.step_id === step.id ? draft.parameters : undefined;
  const maker = others.find(({ outputs }) =>
    outputs.some(({ path, type }) => type === "file" && path === step.inputs[0]?.path),
  );
  const input =
    maker && !maker.outdated && !maker.disabled ? fileOf({ kind: "step", step_id: maker.id }, steps) : undefined;
  const finishing = /\.fits?$/.test(step.outputs[0]?.path ?? "");
  const live =
    input && finishing && (changes || step.outdated)
      ? { ...input, module: step.module, parameters: JSON.stringify({ ...step.parameters, ...changes }) }
      : undefined;
  return (
    <>
      <PaneHeader title={`After ${step.name}`}>
        {step.outputs.every(({ type }) => type === "folder") && <Badge>Reduced preview</Badge>}
        {step.outdated && <Badge tone="warning">Outdated</Badge>}
        <span className="flex-1" />
        <select
          aria-label="Compare with"
          value={beforeId}
          onChange={(event) => setBeforeId(event.target.value)}
          className="h-7 min-w-0 rounded-md border bg-raised px-1 text-xs"
        >
          <option value="">Compare…</option>
          {others.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
        {chosen && (
          <Button variant="ghost" size="small" onClick={() => view()}>
            Show latest
          </Button>
        )}
        {document.fullscreenEnabled && (
          <Button
            variant="ghost"
            size="icon"
            icon={Maximize}
            aria-label="Full screen"
            title="Full screen"
            onClick={() => stage.current?.requestFullscreen()}
          />
        )}
        {file && (
          <Button asChild size="small" icon={Download}>
            <a download href={stepFileUrl(project.id, step, file, { download: true })}>
              <span className="sr-only">Download </span>
              {fileName(file)}
            </a>
          </Button>
        )}
      </PaneHeader>
      <div ref={stage} className="flex min-h-0 flex-1 bg-stage">
        <ImageViewer
          source={{ kind: "step", step_id: step.id }}
          before={others.some(({ id }) => id === beforeId) ? { kind: "step", step_id: beforeId } : undefined}
          preview={live}
        />
      </div>
      <Figures step={step} />
    </>
  );
}

export function ViewerPane(): ReactNode {
  const steps = useWorkflow((state) => state.workflow?.steps);
  const viewedStepId = useWorkflow((state) => state.viewedStepId);
  const running = useRunning();
  const pictured = steps?.filter(({ preview, disabled }) => preview && !disabled) ?? [];
  const chosen = steps?.find(({ id, preview }) => preview && id === viewedStepId);
  const draftId = useWorkflow((state) => state.draft?.step_id);
  const step = pictured.find(({ id }) => id === draftId) ?? chosen ?? pictured.at(-1);

  return (
    <section aria-label="Picture" className="flex h-full min-h-96 min-w-0 flex-1 flex-col bg-stage">
      {step?.preview ? (
        <StepPicture step={step} chosen={chosen !== undefined} />
      ) : (
        <>
          <PaneHeader title="Picture" />
          {steps && (
            <EmptyState
              icon={Telescope}
              title={running ? "Working on it" : "No picture yet"}
              message={
                running
                  ? "The first preview appears as soon as a step has finished."
                  : "Press Execute Workflow, or say “run it” in chat. Each step's picture appears here as it finishes."
              }
            />
          )}
        </>
      )}
    </section>
  );
}
