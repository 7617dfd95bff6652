// What the modules that have a learned method share.
import type { z } from "zod";
import { providersUsed, type Restoration } from "../../learned/restore";
import { PROVIDERS } from "../../learned/runtime";
import { type ModelName, weightsHash } from "../../learned/weights";
import type { ImageContext } from "../filters/contract";
import { bytesOf, type Demand, type Extent, type Module } from "../module";
import { choiceParameter } from "../parameters";

/** What a thread holds while a model works on a tile, with the runtime itself. */
export const THREAD_BYTES = 260 * 2 ** 20;

/** The default is the classical method, which is what a stored step that names none has always used. */
export function methodParameter(help: string): z.ZodDefault<z.ZodType<"classical" | "learned">> {
  const choices = { classical: ["classic", "traditional"], learned: ["neural", "neural network", "ai"] };
  return choiceParameter({ label: "Method", help, choices, default: "classical" });
}

/**
 * `own` are the parameters of the learned method alone, which stay out of a classical step's key as they were before
 * they existed. A new step is learned, unless it is given one of `classicalOnly`.
 */
export function learnedTraits(
  model: ModelName,
  { own = [], classicalOnly = [] }: { own?: string[]; classicalOnly?: string[] } = {},
): Pick<Module, "identity" | "fresh"> {
  return {
    identity: (parameters) =>
      parameters.method === "learned"
        ? { ...parameters, weights: weightsHash(model) }
        : Object.fromEntries(Object.entries(parameters).filter(([name]) => ![...own, "method"].includes(name))),
    fresh: (given) => (classicalOnly.some((name) => name in given) ? given : { method: "learned", ...given }),
  };
}

export function learnedDemand(input: Extent, output: Extent = input): Demand {
  return { output, memoryBytes: 2 * bytesOf(input) + bytesOf(output), threadBytes: THREAD_BYTES };
}

/** Names the weights and what they ran on, in the step's results and in its image's header. */
export function recordModel(restoration: Restoration, context: ImageContext): void {
  const { model } = restoration;
  const [providers, weights] = [providersUsed(restoration), weightsHash(model)];
  if (providers.length === 0) return;
  context.decide({
    parameter: "learned_model",
    value: model,
    reason: `A neural network that was trained on simulated skies did this step, on ${providers.map((name) => PROVIDERS[name]).join(" and ")}.`,
    evidence: { weights, runtime: providers.join(", ") },
  });
  context.addHistory?.(`Noxara learned model: ${model}, weights ${weights}`);
}
