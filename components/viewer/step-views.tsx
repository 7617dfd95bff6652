// Other ways to look at a step than its result: a crop's rectangle, a sky's samples and model, and a video's ranking and points.

import { type ReactNode, useCallback, useState } from "react";
import { fetchSkySamples, type SkySamples } from "../../lib/client/api";
import { type Margins, marginsOf } from "../../lib/client/crop-area";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import { useLatest } from "../../lib/client/use-latest";
import type { ImageSource } from "../../lib/client/viewer-source";
import type { Overlay } from "../../lib/modules/data/schema";
import type { ModuleInfo, View } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { RankingPlot } from "../frames/ranking-plot";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { ToggleRow } from "../ui/toggle-row";
import { Caption } from "./caption";
import { CometView } from "./comet-view";
import { CropOverlay } from "./crop-overlay";
import { ImageViewer } from "./image-viewer";
import { MaskView } from "./masks/mask-view";
import { OverlayMarks } from "./overlay-marks";

const RESULT = "Result";

type ViewProps = { step: Step; input: ImageSource };

function CropView({ step, input }: ViewProps): ReactNode {
  const edit = useWorkflow((state) => state.edit);
  const draft = useWorkflow((state) => state.draft);
  const running = useRunning();
  const { error, run } = useAction();
  // What is drawn takes the place of what was found.
  const set = (sides: Record<keyof Margins, number | null>): Promise<void> =>
    run(() => edit({ type: "modify", step_id: step.id, parameters: { ...sides, fit_subject: null } }));
  const margins = marginsOf(
    draft?.step_id === step.id
      ? { ...step, status: "pending", parameters: { ...step.parameters, ...draft.parameters } }
      : step,
  );
  return (
    <>
      <ImageViewer
        source={input}
        overlay={(place) => !running && <CropOverlay place={place} margins={margins} onDraw={set} />}
      />
      <Notice severity="error">{error}</Notice>
      <Caption>
        <span className="flex-1">Drag over what to keep, or move a corner. Shift-drag pans.</span>
        <Button
          size="small"
          disabled={running}
          onClick={() => set({ left: null, top: null, right: null, bottom: null })}
        >
          Back to auto
        </Button>
      </Caption>
    </>
  );
}

function marksOf({ samples }: SkySamples): Overlay["marks"] {
  return samples.map(({ x, y, size, used }) => ({
    x,
    y,
    shape: used ? "square" : "cross",
    size: used ? size : size / 2,
  }));
}

const SKY_WORDS = { label: "Background samples", used: "used as sky", unused: "avoided" };
const POINT_WORDS = {
  label: "Alignment points",
  used: "aligned on their own detail",
  unused: "follow their neighbours",
};

function SamplesView({ step, input, words = SKY_WORDS }: ViewProps & { words?: typeof SKY_WORDS }): ReactNode {
  const { id } = useSession().project;
  const { id: stepId, key } = step;
  const { value, error } = useLatest(
    useCallback((signal: AbortSignal) => fetchSkySamples(id, stepId, key, signal), [id, stepId, key]),
  );
  const used = value?.samples.filter((sample) => sample.used).length ?? 0;
  return (
    <>
      <ImageViewer
        source={input}
        overlay={(place) =>
          value && <OverlayMarks marks={marksOf(value)} size={value} place={place} label={words.label} />
        }
      />
      <Notice severity="error">{error}</Notice>
      {value && (
        <Caption>
          <span>
            <span aria-hidden className="text-good">
              □
            </span>{" "}
            {used} {words.used}
          </span>
          <span>
            <span aria-hidden className="text-danger">
              ×
            </span>{" "}
            {value.samples.length - used} {words.unused}
          </span>
        </Caption>
      )}
    </>
  );
}

function ModelView({ step }: ViewProps): ReactNode {
  return (
    <>
      <ImageViewer source={{ kind: "model", step_id: step.id }} />
      <Caption>The sky that was fitted. It should be smooth, with no trace of the object.</Caption>
    </>
  );
}

function PointsView({ step }: ViewProps): ReactNode {
  return <SamplesView step={step} input={{ kind: "step", step_id: step.id }} words={POINT_WORDS} />;
}

type Component = (props: ViewProps) => ReactNode;

/**
 * What must be up to date for a view: nothing, the step's input, or the step too, whose marks lie on that input.
 * One that `leads` is shown in place of the result, until another is chosen.
 */
const VIEWS: Record<View, { label: string; Component: Component; needs?: "input" | "step"; leads?: boolean }> = {
  mask: { label: "Overlay", Component: MaskView, leads: true },
  crop: { label: "Draw the crop", Component: CropView, needs: "input" },
  comet: { label: "Mark a comet", Component: CometView, needs: "input" },
  samples: { label: "Samples", Component: SamplesView, needs: "step" },
  model: { label: "Model", Component: ModelView, needs: "step" },
  ranking: { label: "Ranking", Component: RankingPlot },
  points: { label: "Points", Component: PointsView },
};

function viewsOf(step: Step, modules: ModuleInfo[], maker?: Step): Record<string, Component> {
  const hasInput = maker?.status === "completed";
  const isReady = { input: hasInput, step: hasInput && step.status === "completed" };
  const views = (modules.find(({ name }) => name === step.module)?.views ?? []).map((name) => VIEWS[name]);
  return Object.fromEntries(
    views.filter(({ needs }) => !needs || isReady[needs]).map(({ label, Component }) => [label, Component]),
  );
}

/** `children` show the step's result, and `maker` is the step that made its input. */
export function StepViews({
  step,
  maker,
  isCompared,
  children,
}: {
  step: Step;
  maker?: Step;
  isCompared: boolean;
  children: ReactNode;
}): ReactNode {
  const [chosen, setChosen] = useState<string>();
  const views = viewsOf(step, useSession().modules, isCompared ? undefined : maker);
  const names = Object.keys(views);
  const leading = isCompared
    ? undefined
    : Object.values(VIEWS).find(({ label, leads }) => leads && label in views)?.label;
  const shown = chosen === RESULT ? undefined : (names.find((name) => name === chosen) ?? leading);
  const Chosen = shown && views[shown];
  return (
    <div className="flex min-w-0 flex-1 flex-col">
      {names.length > 0 && (
        <ToggleRow
          label="View"
          names={[RESULT, ...names]}
          chosen={shown ?? RESULT}
          onChoose={setChosen}
          className="shrink-0 border-b bg-panel px-2 py-1"
        />
      )}
      {Chosen ? <Chosen key={step.id} step={step} input={{ kind: "step", step_id: (maker ?? step).id }} /> : children}
    </div>
  );
}
