// The live preview: finishing steps tried on a picture, with no file written.
import { createHash } from "node:crypto";
import { createInlineExecutor } from "../../compute/task";
import { NoxaraError } from "../../errors";
import type { Image } from "../../formats/image";
import type { Connected } from "../../modules/filters/contract";
import { type FilterModule, isFilter } from "../../modules/filters/define";
import { remember } from "../../modules/filters/remember";
import type { Engine } from "../../modules/filters/render";
import type { Module } from "../../modules/module";
import { findModule } from "../../modules/registry";
import { parseValue } from "../../parse";
import { bindPorts, outputPorts } from "../graph";
import { createCache } from "./cache";
import { type Picture, reductionsOf } from "./picture";
import { type Preview, previewOfFile, previewsOfStep } from "./previews";
import type { Trial } from "./schema";

/** So the steps before the one whose slider moves are worked out once. */
const previews = createCache<Preview[]>(24);

export type TrialOptions = {
  engine?: Engine;
  /** The project, whose steps may have kept what a filter asks for. */
  dir?: string;
  /** What the trials call `input`, and how other files that they name are opened. */
  path?: string;
  open?(path: string): Promise<Picture>;
  /** Only `preview` and `region` will be asked for, so the size and the levels may be those of the sketch. */
  isQuick?: boolean;
};

/** What `measure` finds in the sample, worked out once. */
export function surveyOf<Result>(sample: Image, measure: (image: Image) => Result): Result {
  return remember(sample, measure);
}

async function ofFile(picture: Picture, path: string): Promise<Preview> {
  return (await previews(`${path}:${picture.key}`, async () => [previewOfFile(picture, path)]))[0];
}

/** An exported picture shows its values as they are, however dark. */
function exported(module: Module, { parameters }: Trial, input: Preview): Preview {
  return { ...input, linear: input.linear && outputPorts(module, parameters)[0].holds === "image" };
}

async function tryStep(
  trial: Trial,
  before: Preview,
  find: (path: string) => Promise<Preview>,
  dir?: string,
): Promise<Preview[]> {
  const module = findModule(trial.module);
  if (!module || !(isFilter(module) || module.role === "export")) {
    throw new NoxaraError("invalid", `"${trial.module}" has no live preview. Run the step instead.`);
  }
  const parameters = parseValue(module.parameters, trial.parameters, `The preview of ${module.title}`);
  const inputs: Connected<Preview>[] = trial.inputs ? [] : [{ ...before, port: module.inputs[0].name }];
  const connections = trial.inputs?.map((input) => ({ ...input, type: "file" as const })) ?? [];
  for (const { port, connection } of bindPorts(module.inputs, connections)) {
    if (connection) inputs.push({ ...(await find(connection.path)), port: port.name });
  }
  if (isFilter(module)) return tryFilter(module, parameters, inputs, dir);
  const first = module.preparation?.(parameters);
  const [prepared] =
    first && isFilter(first.module) ? await tryFilter(first.module, first.parameters, inputs, dir) : inputs;
  return [exported(module, trial, prepared ?? before)];
}

function tryFilter(
  module: FilterModule,
  parameters: Record<string, unknown>,
  inputs: Connected<Preview>[],
  dir?: string,
): Promise<Preview[]> {
  const key = JSON.stringify([module.name, parameters, inputs.map((input) => [input.port, input.key])]);
  const short = createHash("sha256").update(key).digest("hex");
  return previews(short, async () => previewsOfStep(short, module, parameters, inputs, dir));
}

export async function trialPicture(input: Picture, steps: Trial[], options: TrialOptions = {}): Promise<Picture> {
  if (steps.length === 0) return input;
  const { engine = { executor: createInlineExecutor(), signal: new AbortController().signal }, path = "" } = options;
  let last = await ofFile(input, path);
  const made = new Map([[path, last]]);
  const find = async (wanted: string): Promise<Preview> =>
    made.get(wanted) ?? ofFile((await options.open?.(wanted)) ?? input, wanted);
  for (const trial of steps) {
    const outputs = await tryStep(trial, last, find, options.dir);
    for (const [index, output] of outputs.entries()) if (trial.outputs?.[index]) made.set(trial.outputs[index], output);
    [last] = outputs;
  }
  const { key, linear } = last;
  const { size, placements, toField } = await (options.isQuick ? last.sketch(engine) : last.shape(engine));
  const whole = async (): Promise<Image> => (await last.whole(engine)).image;
  const reductions = async (): Promise<ReturnType<typeof reductionsOf>> =>
    remember(await whole(), reductionsOf, Number(linear && !input.subject));
  return {
    ...input,
    ...size,
    key,
    linear,
    placements,
    toField,
    whole,
    // Only a screen stretch needs the levels exactly, and they cost the whole image.
    sample: async () =>
      linear && !options.isQuick ? (await reductions()).sample : (await last.sketch(engine)).patches(),
    overview: async () => (await reductions()).overview,
    preview: async () => (await last.sketch(engine)).image,
    region: (rect) => last.region(rect, engine),
  };
}
