import { Crosshair, Maximize, Telescope } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { formatMeasurement } from "../../lib/client/format";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { withoutMaskSteps } from "../../lib/client/step-masks";
import { useWarmPreviews } from "../../lib/client/viewer-api";
import { finishingChain, latestPictured, livePreviewOf, makerOf, trialOf } from "../../lib/client/viewer-source";
import { roleOf } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { PaneHeader } from "../ui/pane-header";
import { Select } from "../ui/select";
import { Downloads } from "./downloads";
import { ImageViewer } from "./image-viewer";
import { LookStrip } from "./look-strip";
import { overlayPathOf, StepOverlay } from "./step-overlay";
import { StepViews } from "./step-views";

/** No step's id has a space. */
const NO_STEP = "no step";
const FIGURES_SHOWN = 4;

/** A step's first measurements, under its picture. They are of its last run, so a live preview has none. */
function Figures({ step }: { step?: Step }): ReactNode {
  const figures = Object.entries(step?.metrics ?? {}).filter(([, value]) => value !== null && !Array.isArray(value));
  return (
    <dl className="flex h-13 shrink-0 items-center gap-x-[min(1.5rem,4%)] border-t bg-panel px-3">
      {figures.slice(0, FIGURES_SHOWN).map(([name, value]) => {
        const { label, text } = formatMeasurement(name, value);
        return (
          <div key={name} className="min-w-0">
            <dt title={label} className="truncate text-2xs text-faint">
              {label}
            </dt>
            <dd className="truncate tabular-nums">{text}</dd>
          </div>
        );
      })}
    </dl>
  );
}

function StepPicture({ step, steps, chosen }: { step: Step; steps: Step[]; chosen: boolean }): ReactNode {
  const { project, modules } = useSession();
  const view = useWorkflow((state) => state.view);
  const draft = useWorkflow((state) => state.draft);
  const running = useRunning();
  const stage = useRef<HTMLDivElement>(null);
  const [beforeId, setBeforeId] = useState(NO_STEP);
  const chain = finishingChain(step, steps, modules);
  const preview = livePreviewOf(chain, draft, { steps, modules });
  const tunedId = useWorkflow((state) => state.tunedStepId);
  // Only the likeliest slider's input is read ahead: each one of a large stack takes a second and much of the cache.
  const longest =
    steps.map((last) => finishingChain(last, steps, modules)).findLast((each) => each.includes(step)) ?? [];
  const sliders = longest.flatMap((each, index) =>
    (tunedId ? each.id === tunedId : roleOf(each, modules) === "stretch")
      ? (trialOf(longest, index, null, { steps, modules }) ?? [])
      : [],
  );
  useWarmPreviews(project.id, running ? [] : sliders);

  // A live preview can be compared with the step's own last result.
  const others = steps.filter((other) => other.preview && !other.disabled && (preview || other !== step));
  const labelOf = (other: Step): string => (other === step ? `${other.name}, last run` : other.name);
  const before = others.find(({ id }) => id === beforeId);
  // A step's own marks always show, and those of others on request.
  const [showsMarks, setShowsMarks] = useState(false);
  const marking = steps.filter((each) => overlayPathOf(each, modules));
  const isMask = roleOf(step, modules) === "mask";
  return (
    <>
      <PaneHeader title={isMask ? step.name : `After ${step.name}`}>
        {step.outdated && !preview && <Badge tone="warning">Outdated</Badge>}
        {chosen && (
          <Button variant="ghost" size="small" onClick={() => view()}>
            Show latest
          </Button>
        )}
        <div className="ml-auto flex flex-wrap items-center justify-end gap-2">
          {others.length > 0 && (
            <Select
              aria-label="Compare with"
              value={before?.id ?? NO_STEP}
              options={[
                { value: NO_STEP, label: before ? "Stop comparing" : "Compare with…" },
                ...others.map((other) => ({ value: other.id, label: labelOf(other) })),
              ]}
              onValueChange={setBeforeId}
              className="w-34 shrink-0"
            />
          )}
          {marking.some((each) => each !== step) && (
            <Button
              variant="ghost"
              size="icon"
              icon={Crosshair}
              aria-label="Show the marks"
              title={`Show the marks of ${marking.map(({ name }) => name).join(", ")}`}
              aria-pressed={showsMarks}
              onClick={() => setShowsMarks(!showsMarks)}
              className="aria-pressed:text-accent"
            />
          )}
          <Downloads steps={steps} shown={step} />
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
        </div>
      </PaneHeader>
      <div ref={stage} className="flex min-h-0 flex-1 bg-stage">
        <StepViews key={isMask ? step.id : ""} step={step} maker={makerOf(step, steps)} isCompared={Boolean(before)}>
          <ImageViewer
            source={{ kind: "step", step_id: step.id }}
            preview={preview}
            overlay={(_, shown) =>
              marking.map((each) => (
                <StepOverlay
                  key={each.id}
                  step={each}
                  steps={steps}
                  shown={shown}
                  isDrawn={showsMarks || each === step}
                />
              ))
            }
            before={before && { source: { kind: "step", step_id: before.id }, label: labelOf(before) }}
          />
        </StepViews>
      </div>
      <LookStrip shown={step} steps={steps} />
      <Figures step={preview ? undefined : step} />
    </>
  );
}

export function ViewerPane(): ReactNode {
  const { modules } = useSession();
  const workflow = useWorkflow((state) => state.workflow);
  const viewedStepId = useWorkflow((state) => state.viewedStepId);
  const draft = useWorkflow((state) => state.draft);
  const view = useWorkflow((state) => state.view);
  const running = useRunning();
  const steps = workflow?.steps ?? [];
  const chainOf = (last: Step): Step[] => finishingChain(last, steps, modules);
  const isPreviewed = (each: Step): boolean =>
    !each.disabled && livePreviewOf(chainOf(each), draft, { steps, modules }) !== undefined;
  const chosen = steps.find((each) => each.id === viewedStepId && (each.preview || isPreviewed(each)));
  // A finishing step that runs again keeps its preview up, rather than go back to the picture before it.
  const line = withoutMaskSteps(steps, modules);
  const rerun = line.find((each) => each.status === "running" && each.outdated && isPreviewed(each));
  const step =
    chosen ?? rerun ?? latestPictured(steps.filter((each) => line.includes(each) || each.status === "running"));

  // A slider must show its effect: on the step in view if that comes later, or else on its own.
  const moved = steps.find((each) => each.id === draft?.step_id && isPreviewed(each));
  const hiddenId = moved && !(step && chainOf(step).includes(moved)) ? moved.id : undefined;
  useEffect(() => {
    if (hiddenId) view(hiddenId);
  }, [hiddenId, view]);

  return (
    <section aria-label="Picture" className="flex h-full min-h-96 min-w-0 flex-1 flex-col bg-stage">
      {step ? (
        <StepPicture step={step} steps={steps} chosen={chosen !== undefined} />
      ) : (
        <>
          <PaneHeader title="Picture" />
          {workflow && (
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
