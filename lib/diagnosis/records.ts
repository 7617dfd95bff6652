// What the runs so far have recorded of each stack's lights.
import { existsSync } from "node:fs";
import { basename, relative, sep } from "node:path";
import { z } from "zod";
import { judgeFrames, whyLeftOut } from "../frames/frame-selection";
import { type FrameSet, frameMeasurementsSchema, type LazyFrame } from "../frames/frame-set";
import { applyTransform } from "../imaging/transform";
import { roleOf, stacksLights } from "../modules/info";
import { MODULES } from "../modules/registry";
import { frameSets, frameWishes } from "../workflow/frame-table";
import { ancestorsOf } from "../workflow/graph";
import type { Step, Workflow } from "../workflow/schema";
import { resolveInProject } from "../workflow/step-paths";
import { inTimeOrder, type Light } from "./night/session";

export type StackRecord = {
  step: Step;
  /** In the order taken. */
  lights: Light[];
  /** Their recipes, by the light's path. */
  frames: Map<string, LazyFrame>;
  calibration?: Step;
  /** The stacked image, once there is one. */
  stackFile?: string;
};

const leftOutSchema = z.object({ date: z.string().nullish(), measurements: frameMeasurementsSchema });
const NOWHERE = { x: Number.NaN, y: Number.NaN };

function lightOf(path: string, frame: LazyFrame, reference: LazyFrame, weight: number): Light {
  const { measurements, alignment, transform, masters } = frame;
  const green = (values: number[] = []): number => values[values.length >> 1] ?? Number.NaN;
  return {
    path,
    timeMs: Date.parse(frame.date ?? ""),
    exposureSeconds: frame.exposure ?? Number.NaN,
    stars: measurements?.star_count ?? 0,
    fwhmPx: (measurements?.fwhm_px ?? Number.NaN) / (alignment?.pixel_scale ?? 1),
    roundness: measurements?.roundness ?? Number.NaN,
    sky: green(measurements?.background),
    noise: green(measurements?.noise),
    hasOffset: !(masters.dark || masters.bias || frame.black_level || (frame.trim && frame.pedestal)),
    brightness: alignment?.brightness ?? Number.NaN,
    place: transform ? applyTransform(transform, { x: reference.width / 2, y: reference.height / 2 }) : NOWHERE,
    turnDeg: alignment?.rotation_deg ?? Number.NaN,
    weight,
  };
}

/** The stack's own weights where it has run on these frames, and otherwise what it is going to do with them. */
function weightsOf(step: Step, { frames }: FrameSet, reference: LazyFrame, own?: FrameSet): number[] {
  const stacked = new Map(own?.frames.map(({ source, weight }) => [source, Number(weight)]));
  const known = new Set([...stacked.keys(), ...(own?.left_out ?? []).map(({ path }) => path)]);
  if (frames.every(({ source }) => known.has(source))) return frames.map(({ source }) => stacked.get(source) ?? 0);
  const [objections, wishes] = [judgeFrames(frames, reference), frameWishes(step)];
  return frames.map(({ source }, at) => (whyLeftOut(basename(source), objections[at], wishes) ? 0 : Number.NaN));
}

async function readStack(dir: string, steps: Step[], step: Step): Promise<StackRecord | undefined> {
  const earlier = ancestorsOf(steps, step).filter(({ disabled }) => !disabled);
  const { own, input, first } = await frameSets(dir, step, earlier);
  const set = [input, own].find((each) => each?.frames.some(({ measurements }) => measurements));
  if (!set) return undefined;
  const reference = set.frames.find(({ source }) => source === set.reference) ?? set.frames[0];
  const recipes = new Map(first?.frames.map((frame) => [frame.source, frame]));
  // A light that could not be aligned tells most about the night. Its recipe is in the earlier step's list.
  const unaligned = set.left_out.flatMap((entry): LazyFrame[] => {
    const [recipe, { data }] = [recipes.get(entry.path), leftOutSchema.safeParse(entry)];
    return recipe && data ? [{ ...recipe, measurements: data.measurements }] : [];
  });
  const weights = weightsOf(step, set, reference, own);
  const pathOf = ({ source }: LazyFrame): string => relative(dir, source).split(sep).join("/");
  const frames = [...set.frames, ...unaligned];
  const stackFile = own && step.outputs[0] && resolveInProject(dir, step.outputs[0].path);
  return {
    step,
    lights: inTimeOrder(frames.map((frame, at) => lightOf(pathOf(frame), frame, reference, weights[at] ?? 0))),
    frames: new Map(frames.map((frame) => [pathOf(frame), frame])),
    calibration: earlier.find((each) => roleOf(each, MODULES) === "calibrate"),
    stackFile: stackFile && existsSync(stackFile) ? stackFile : undefined,
  };
}

export function stackSteps({ steps }: Workflow): Step[] {
  return steps.filter((step) => !step.disabled && stacksLights(step, MODULES));
}

/** Only the stacks whose lights have been measured. */
export async function readStacks(dir: string, workflow: Workflow): Promise<StackRecord[]> {
  const records = await Promise.all(stackSteps(workflow).map((step) => readStack(dir, workflow.steps, step)));
  return records.filter((record) => record !== undefined);
}
