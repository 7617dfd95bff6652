import { writeFileSync } from "node:fs";
import type { z } from "zod";
import type { Executor } from "../compute/task";
import type { Decision, DecisionValue } from "../decision";
import { writeFits } from "../formats/fits-writer";
import type { Card, Image } from "../formats/image";
import { subjectKindOf } from "../imaging/subject-card";
import { diskPath } from "../paths";
import { handOver, takeImage } from "./hand-over";
import type { Module, Recorder, StepContext } from "./module";
import { writePreview } from "./preview";

const STRETCHED: Card = { keyword: "STRETCHD", value: true, comment: "Values are no longer linear in light" };

export type ImageContext = Pick<Recorder, "decide" | "measure" | "warn"> & {
  /** Whether the input is still proportional to light. */
  linear: boolean;
  cards: readonly Card[];
  /** The image's width over the full width: below 1 in a reduced preview. Multiply lengths in pixels by it. */
  scale: number;
  /** For heavy work. It may run its tasks on the calling thread. */
  executor: Executor;
  /**
   * Measures levels or noise over the whole input. A preview's `image` is averaged down or cut out, so there this
   * measures single pixels from all over the real input, once for each function.
   */
  survey<Result>(measure: (image: Image) => Result): Result;
  /** Sets a card of the result's header, or with a null value removes it. */
  setCard?(card: Card): void;
  /** Keeps a file with the step, to explain its result. A preview keeps none. */
  attach?(name: string, content: { json: unknown } | { image: Image }): void;
};

type ImageDeclaration<Schema extends z.ZodObject> = Omit<
  Module<Schema>,
  "run" | "inputs" | "outputs" | "outputsFor"
> & {
  output: { name: string; path: string };
  /** Whether the result is no longer linear. */
  stretches?: boolean;
  /** Whether a pixel's result depends only on itself and on `survey`, so that a preview can be zoomed into. */
  pointwise?: boolean;
  /** Touches no file, and leaves `image` as it is. */
  apply(image: Image, parameters: z.output<Schema>, context: ImageContext): Image | Promise<Image>;
};

export type ImageModule<Schema extends z.ZodObject = z.ZodObject> = Module<Schema> &
  Pick<ImageDeclaration<Schema>, "apply" | "stretches" | "pointwise">;

export function isLinear(cards: readonly Card[]): boolean {
  return !cards.some(({ keyword, value }) => keyword === STRETCHED.keyword && value === true);
}

export const DENOISED_KEYWORD = "DENOISED";

/** How many times lower the noise is than it was in the stack. */
export function noiseRemovedBy(cards: readonly Card[]): number {
  return Number(cards.find(({ keyword }) => keyword === DENOISED_KEYWORD)?.value) || 1;
}

export function withCard(cards: readonly Card[], card: Card): Card[] {
  return [...cards.filter(({ keyword }) => keyword !== card.keyword), ...(card.value === null ? [] : [card])];
}

export function isColour(image: Image, context: ImageContext): boolean {
  if (image.planes !== 3) context.warn("The image is mono, so this step changes nothing.");
  return image.planes === 3;
}

export function expectStretched(context: ImageContext): void {
  if (context.linear) context.warn("This step is meant for a stretched image. Move it after the stretch.");
}

export function historyCard(moduleName: string, parameters: Record<string, unknown>): Card {
  const settings = Object.entries(parameters).map(([name, value]) => `${name}=${value}`);
  return { keyword: "HISTORY", value: `Noxara ${moduleName}: ${settings.join(" ")}` };
}

async function runImageStep<Schema extends z.ZodObject>(
  { name, output, stretches, apply }: ImageDeclaration<Schema>,
  step: StepContext<z.output<Schema>>,
): Promise<void> {
  step.progress(0, "Reading the image");
  const { image, cards } = await takeImage(step.inputs.image);
  const linear = isLinear(cards);
  const resolved: Record<string, unknown> = { ...step.parameters };
  step.signal.throwIfAborted();
  step.progress(0.2, "Adjusting the pixels");
  let kept = cards;
  const result = await apply(image, step.parameters, {
    linear,
    cards,
    scale: 1,
    executor: step.executor,
    survey: (measure) => measure(image),
    setCard(card): void {
      kept = withCard(kept, card);
    },
    attach(file, content): void {
      const path = diskPath(step.detailsFolder, file);
      if ("image" in content) writeFits(path, content.image, [historyCard(name, resolved)]);
      else writeFileSync(path, JSON.stringify(content.json));
    },
    measure: (metrics) => step.measure(metrics),
    warn: (message) => step.warn(message),
    decide<Value extends DecisionValue>(decision: Decision<Value>): Value {
      if (decision.parameter in resolved) resolved[decision.parameter] = decision.value;
      return step.decide(decision);
    },
  });
  step.signal.throwIfAborted();
  step.progress(0.7, "Writing the image");
  writeFits(step.outputs[output.name], result, [
    ...kept,
    ...(stretches ? [STRETCHED] : []),
    historyCard(name, resolved),
  ]);
  handOver(step.outputs[output.name], result);
  await writePreview(step.detailsFolder, result, { linear: linear && !stretches, subject: subjectKindOf(kept) });
}

/** A module from one image to another. Reading, cards, history, writing and the preview are done for it. */
export function defineImageModule<Schema extends z.ZodObject>(
  declaration: ImageDeclaration<Schema>,
): ImageModule<Schema> {
  const { output, ...shared } = declaration;
  return {
    ...shared,
    inputs: [{ name: "image", holds: "image", type: "file" }],
    outputs: [{ ...output, holds: "image", type: "file" }],
    run: (step) => runImageStep(declaration, step),
  };
}
