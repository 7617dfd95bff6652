import { Download, Maximize, Telescope } from "lucide-react";
import { type ReactNode, useRef } from "react";
import { stepFileUrl } from "../../lib/client/api";
import { fileName, formatMeasurement } from "../../lib/client/format";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import type { Step } from "../../lib/workflow/schema";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { PaneHeader } from "../ui/pane-header";
import { Picture } from "../ui/picture";

const BROWSER_PICTURE = /\.(jpe?g|png)$/i;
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

function StepPicture({ step, preview, chosen }: { step: Step; preview: string; chosen: boolean }): ReactNode {
  const { project } = useSession();
  const view = useWorkflow((state) => state.view);
  const stage = useRef<HTMLDivElement>(null);
  const file = step.status === "completed" ? step.outputs.find(({ type }) => type === "file")?.path : undefined;
  const shown = file && BROWSER_PICTURE.test(file) ? file : preview;
  return (
    <>
      <PaneHeader title={`After ${step.name}`}>
        {shown === preview && <Badge>Preview</Badge>}
        {step.outdated && <Badge tone="warning">Outdated</Badge>}
        <span className="flex-1" />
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
      <div ref={stage} className="relative grid flex-1 place-items-center bg-stage">
        <p aria-hidden className="text-faint">
          Loading the picture…
        </p>
        <Picture
          src={stepFileUrl(project.id, step, shown)}
          alt={`${project.name} after ${step.name}`}
          className="absolute size-full object-contain"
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
  const step = chosen ?? pictured.at(-1);

  return (
    <section aria-label="Picture" className="flex min-h-96 flex-col bg-stage">
      {step?.preview ? (
        <StepPicture step={step} preview={step.preview} chosen={chosen !== undefined} />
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
