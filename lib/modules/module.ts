import type { z } from "zod";
import type { Executor } from "../compute/task";
import type { Affine } from "../formats/geometry/affine";
import type { Recorder } from "../recorder";
import type { Cures } from "./cures";
import type { ModuleInfo, ParameterInfo, Port } from "./info";

export type { Recorder };

export type StepContext<Parameters> = Recorder & {
  parameters: Parameters;
  /** Absolute paths by the module's port names. An optional input that is not connected is absent. */
  inputs: Record<string, string>;
  /** Every path of each input that takes a list. `inputs` holds the first. */
  lists?: Record<string, string[]>;
  /**
   * Absolute paths to write, by port name. Each is a temporary sibling of the real output, with the same
   * extension, and is renamed when the step succeeds. Folders exist already.
   */
  outputs: Record<string, string>;
  /** Where the last run's outputs are, if it left any. They may be read to spare work, but must not change the result. */
  previous?: Record<string, string>;
  /** An empty folder for what explains the result, such as `preview.jpg`. It is kept with the step. */
  detailsFolder: string;
  /** The details folders of the other steps, as far as they are known. */
  keptIn?: string[];
  executor: Executor;
  signal: AbortSignal;
  /** Says where the result's pixels lie in an input. A step that says nothing has left its first input's in place. */
  moved?(move: InputMove): void;
};

/** `index` counts within a list. With no `toInput`, the result cannot be laid over that input. */
export type InputMove = { port: string; index?: number; toInput?: Affine };

/** How much data a connection carries. `pixels` is of one frame or image, and `aspect` is its width over its height. */
export type Extent = { pixels: number; channels: number; frames: number; aspect?: number };

/** Of one image, in 32-bit floats. */
export function bytesOf({ pixels, channels }: Extent): number {
  return 4 * pixels * channels;
}

/** For the estimate before a run. What is left out is taken from the kinds of the module's ports. `threadBytes` is for each thread. */
export type Demand = { output?: Extent; diskBytes?: number; memoryBytes?: number; threadBytes?: number };

export type Module<Schema extends z.ZodObject = z.ZodObject> = Omit<ModuleInfo, "parameters" | "cures" | "previews"> & {
  parameters: Schema;
  /** What the review may try against each fault. */
  cures?: Cures;
  /** What stands for the parameters in a step's key, where that is more or less than they are. */
  identity?(parameters: Record<string, unknown>): unknown;
  /** The parameters of a step that is added with these. */
  fresh?(given: Record<string, unknown>): Record<string, unknown>;
  /** The outputs for these parameters, where they differ from the declared `outputs`. */
  outputsFor?(parameters: z.output<Schema>): Port[];
  /** For a step that writes a picture: the filter that its image goes through first, which a preview then shows. */
  preparation?(parameters: z.output<Schema>): { module: Module; parameters: Record<string, unknown> } | undefined;
  demand?(parameters: z.output<Schema>, input: Extent, all?: Extent[]): Demand;
  run(context: StepContext<z.output<Schema>>): Promise<void>;
};

export function defineModule<Schema extends z.ZodObject>(module: Module<Schema>): Module<Schema> {
  return module;
}

/** Frames are lazy, so such a step reads the raw files, whichever step came before it. */
export function readsFrames({ inputs }: Pick<ModuleInfo, "inputs">): boolean {
  return inputs.some(({ holds }) => holds === "raw" || holds === "frames");
}

export function describeModule(module: Module): ModuleInfo {
  const { name, title, summary, version, synonyms, position, inputs, outputs } = module;
  const parameters = Object.entries<z.ZodType>(module.parameters.shape).map(
    ([key, schema]): ParameterInfo => ({ ...(schema.meta()?.parameter as ParameterInfo), name: key }),
  );
  const { role = "adjust", subjects, needs, views, gallery, example, cures = {} } = module;
  const traits = {
    role,
    subjects,
    needs,
    views,
    gallery,
    example,
    cures: Object.keys(cures),
    previews: "filter" in module || role === "export",
  };
  return { name, title, summary, version, synonyms, position, inputs, outputs, parameters, ...traits };
}
