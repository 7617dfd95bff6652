// Which pixels the viewer asks for, given the workflow.

import { type ModuleInfo, roleOf } from "../modules/info";
import type { Trial } from "../workflow/pixels/schema";
import { type Placements, placeBehind, placementsOf } from "../workflow/placements";
import type { Step } from "../workflow/schema";
import { inputsInUse } from "./step-masks";

export type ImageSource =
  | { kind: "step"; step_id: string }
  | { kind: "frame"; path: string; aligned?: boolean }
  | { kind: "rejection" | "model"; step_id: string };

/** What the pixel route takes to name a picture. `v` changes whenever its file does. */
export type PixelFile = { path: string; v: string; frame?: "calibrated" | "aligned"; steps?: string };

type Draft = { step_id: string; parameters: Record<string, unknown> } | null;

type Context = { steps: Step[]; modules: ModuleInfo[] };

function versionOf({ key, execution_time_ms }: Step): string {
  return key ? `${key.slice(0, 12)}-${execution_time_ms}` : "";
}

export function fileOf(source: ImageSource, steps: Step[], modules: ModuleInfo[] = []): PixelFile | undefined {
  if (source.kind === "frame") {
    const recipes = steps.filter(({ outputs, disabled }) => !disabled && outputs[0]?.type === "folder");
    return { path: source.path, frame: source.aligned ? "aligned" : "calibrated", v: recipes.map(versionOf).join("") };
  }
  const step = steps.find(({ id }) => id === source.step_id);
  if (!step?.preview) return undefined;
  const v = versionOf(step);
  if (source.kind === "rejection") return { path: `processed/steps/${step.id}/rejection.png`, v };
  if (source.kind === "model") return { path: `processed/steps/${step.id}/model.fits`, v };
  const [output] = step.outputs;
  // A step that only measures is shown by what it has read.
  if (step.outputs.some(({ path }) => path.endsWith(".json")))
    return { path: sourceOf(steps, step.inputs[0]?.path ?? "").path, v };
  // An export whose format has changed names a file that is not there yet.
  const isExport = roleOf(step, modules) === "export" || /\.(jpe?g|png|tiff?)$/i.test(output?.path ?? "");
  const mayBeMissing = isExport && step.status !== "completed";
  return { path: mayBeMissing ? step.preview : (output?.path ?? step.preview), v };
}

/** Where the data for a path comes from, given that a disabled step hands its input on. */
function sourceOf(steps: Step[], path: string): { path: string; maker?: Step } {
  const maker = steps.find(({ outputs }) => outputs.some((output) => output.path === path));
  if (!maker?.disabled) return { path, maker };
  return sourceOf(steps.slice(0, steps.indexOf(maker)), maker.inputs[0]?.path ?? "");
}

/** The step that made this one's first input. */
export function makerOf(step: Step, steps: Step[]): Step | undefined {
  return sourceOf(steps.slice(0, steps.indexOf(step)), step.inputs[0]?.path ?? "").maker;
}

function canBeTried(step: Step, modules: ModuleInfo[]): boolean {
  const module = modules.find(({ name }) => name === step.module);
  return module?.previews ?? module?.inputs[0]?.holds === "image";
}

/** The steps from images to images that lead to `step`, and the steps that made the first images, in workflow order. */
export function finishingChain(step: Step, steps: Step[], modules: ModuleInfo[]): Step[] {
  const wanted = new Set([step]);
  for (const each of steps.slice(0, steps.indexOf(step) + 1).toReversed()) {
    if (!wanted.has(each) || !canBeTried(each, modules)) continue;
    for (const { path } of each.inputs) wanted.add(sourceOf(steps, path).maker ?? each);
  }
  return steps.filter((each) => wanted.has(each) && !each.disabled);
}

/**
 * The chain's step at `first`, and those after it that depend on it or have yet to run, tried on the files that they
 * read. Without a `context`, each step of the chain is taken to read the one before it.
 */
export function trialOf(chain: Step[], first: number, draft?: Draft, context?: Context): PixelFile | undefined {
  function sourcesOf(step: Step): { name: string; path: string; maker?: Step }[] {
    if (context)
      return inputsInUse(step, context.steps, context.modules).map(({ name, path }) => ({
        name,
        ...sourceOf(context.steps, path),
      }));
    const maker = chain[chain.indexOf(step) - 1];
    return maker ? [{ name: "", path: maker.outputs[0]?.path ?? "", maker }] : [];
  }
  const tried: Step[] = [];
  for (const step of first < 0 ? [] : chain.slice(first)) {
    const isDue = step.status !== "completed" || step.id === draft?.step_id;
    if (tried.length === 0 || isDue || sourcesOf(step).some(({ maker }) => maker && tried.includes(maker)))
      tried.push(step);
  }
  const files = tried.flatMap(sourcesOf).filter(({ maker }) => !maker || !tried.includes(maker));
  const isPossible = tried.every((step) => !context || canBeTried(step, context.modules));
  if (files.length === 0 || !isPossible || files.some(({ maker }) => maker && maker.status !== "completed"))
    return undefined;
  const isLine = tried.every((step, index) => {
    const [source, ...others] = sourcesOf(step);
    return others.length === 0 && source?.path === (tried[index - 1]?.outputs[0]?.path ?? files[0].path);
  });
  const trials = tried.map(
    (step): Trial => ({
      module: step.module,
      parameters: { ...step.parameters, ...(step.id === draft?.step_id ? draft.parameters : {}) },
      ...(!isLine && {
        inputs: sourcesOf(step).map(({ name, path }) => ({ name, path })),
        outputs: step.outputs.map(({ path }) => path),
      }),
    }),
  );
  const v = files.map(({ maker }) => (maker ? versionOf(maker) : "")).join("");
  return { path: files[0].path, v, steps: JSON.stringify(trials) };
}

/** The live preview of a chain's last step, if a slider moves or a step has yet to run on an input that exists. */
export function livePreviewOf(chain: Step[], draft?: Draft, context?: Context): PixelFile | undefined {
  const first = chain.findIndex(({ id, status }) => id === draft?.step_id || status !== "completed");
  return trialOf(chain, first, draft, context);
}

/** Where a picture lies. A live preview knows only where it lies in the files that it starts from. */
export function placementsOfShown(source: ImageSource, steps: Step[], tried?: Placements): Placements {
  if (!tried) {
    const step = source.kind === "step" ? steps.find(({ id }) => id === source.step_id) : undefined;
    return step ? placementsOf(step) : {};
  }
  const behind = Object.entries(tried).map(([path, toFile]) => {
    const { maker } = sourceOf(steps, path);
    return maker ? placeBehind(toFile, placementsOf(maker)) : { [path]: toFile };
  });
  return Object.assign({}, ...behind);
}

/** In a run, the newest picture; otherwise the last one, or of several files of it the first. */
export function latestPictured(steps: Step[]): Step | undefined {
  const running = steps.findIndex(({ status }) => status === "running");
  const reached = steps
    .slice(0, Math.max(0, running))
    .findLast(({ status, preview }) => status === "completed" && preview);
  const pictured = steps.filter(({ preview, disabled }) => preview && !disabled);
  const last = pictured.at(-1);
  const isTwin = (step: Step): boolean => step.module === last?.module && step.inputs[0]?.path === last.inputs[0]?.path;
  return reached ?? pictured.find(isTwin);
}
