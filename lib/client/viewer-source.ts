// Which pixels the viewer asks for, given the workflow.
import type { ModuleInfo } from "../modules/info";
import type { Trial } from "../workflow/pixels/schema";
import type { Step } from "../workflow/schema";

export type ImageSource =
  | { kind: "step"; step_id: string }
  | { kind: "frame"; path: string; aligned?: boolean }
  | { kind: "rejection" | "model"; step_id: string };

/** What the pixel route takes to name a picture. `v` changes whenever its file does. */
export type PixelFile = { path: string; v: string; frame?: "calibrated" | "aligned"; steps?: string };

type Draft = { step_id: string; parameters: Record<string, unknown> } | null;

function versionOf({ key, execution_time_ms }: Step): string {
  return key ? `${key.slice(0, 12)}-${execution_time_ms}` : "";
}

export function fileOf(source: ImageSource, steps: Step[]): PixelFile | undefined {
  if (source.kind === "frame") {
    const recipes = steps.filter(({ outputs, disabled }) => !disabled && outputs[0]?.type === "folder");
    return { path: source.path, frame: source.aligned ? "aligned" : "calibrated", v: recipes.map(versionOf).join("") };
  }
  const step = steps.find(({ id }) => id === source.step_id);
  if (!step?.preview) return undefined;
  const v = versionOf(step);
  if (source.kind === "rejection") return { path: `processed/steps/${step.id}/rejection.png`, v };
  if (source.kind === "model") return { path: `processed/steps/${step.id}/model.fits`, v };
  // An export whose format has changed names a file that is not there yet.
  const mayBeMissing = step.module === "export" && step.status !== "completed";
  return { path: mayBeMissing ? step.preview : (step.outputs[0]?.path ?? step.preview), v };
}

/** The steps from one image to another that end in `step`, after the step that made the first image. */
export function finishingChain(step: Step, steps: Step[], modules: ModuleInfo[]): Step[] {
  const ports = modules.find(({ name }) => name === step.module)?.inputs ?? [];
  const earlier = steps.slice(0, steps.indexOf(step));
  const maker =
    ports.length === 1 && ports[0].holds === "image"
      ? earlier.find(({ outputs }) => outputs.some(({ path }) => path === step.inputs[0]?.path))
      : undefined;
  return [...(maker ? finishingChain(maker, earlier, modules) : []), ...(step.disabled ? [] : [step])];
}

/** The steps of a chain from `first` on, tried on the picture before them. */
export function trialOf(chain: Step[], first: number, draft?: Draft): PixelFile | undefined {
  const base = first > 0 ? chain[first - 1] : undefined;
  const file = base?.status === "completed" ? fileOf({ kind: "step", step_id: base.id }, chain) : undefined;
  const trials = chain.slice(first).map(
    ({ id, module, parameters }): Trial => ({
      module,
      parameters: { ...parameters, ...(id === draft?.step_id ? draft.parameters : {}) },
    }),
  );
  return file && { ...file, steps: JSON.stringify(trials) };
}

/** The live preview of a chain's last step, if a slider moves or a step has yet to run on an input that exists. */
export function livePreviewOf(chain: Step[], draft?: Draft): PixelFile | undefined {
  const first = chain.findIndex(({ id, status }) => id === draft?.step_id || status !== "completed");
  return trialOf(chain, first, draft);
}

/** In a run, the newest picture; otherwise the last one. */
export function latestPictured(steps: Step[]): Step | undefined {
  const running = steps.findIndex(({ status }) => status === "running");
  const reached = steps
    .slice(0, Math.max(0, running))
    .findLast(({ status, preview }) => status === "completed" && preview);
  return reached ?? steps.findLast(({ preview, disabled }) => preview && !disabled);
}
