import type { z } from "zod";
import type { Executor } from "../compute/task";
import type { Recorder } from "../recorder";
import type { ModuleInfo, ParameterInfo, Port } from "./info";

export type { Recorder };

export type StepContext<Parameters> = Recorder & {
  parameters: Parameters;
  /** Absolute paths by the module's port names. An optional input that is not connected is absent. */
  inputs: Record<string, string>;
  /**
   * Absolute paths to write, by port name. Each is a temporary sibling of the real output, with the same
   * extension, and is renamed when the step succeeds. Folders exist already.
   */
  outputs: Record<string, string>;
  /** Where the last run's outputs are, if it left any. They may be read to spare work, but must not change the result. */
  previous?: Record<string, string>;
  /** An empty folder for what explains the result, such as `preview.jpg`. It is kept with the step. */
  detailsFolder: string;
  executor: Executor;
  signal: AbortSignal;
};

/** How much data a connection carries. `pixels` is of one frame or image. */
export type Extent = { pixels: number; channels: number; frames: number };

/** For the estimate before a run. What is left out is taken from the kinds of the module's ports. */
export type Demand = { output?: Extent; diskBytes?: number; memoryBytes?: number };

export type Module<Schema extends z.ZodObject = z.ZodObject> = Omit<ModuleInfo, "parameters"> & {
  parameters: Schema;
  /** The outputs for these parameters, where they differ from the declared `outputs`. */
  outputsFor?(parameters: z.output<Schema>): Port[];
  demand?(parameters: z.output<Schema>, input: Extent): Demand;
  run(context: StepContext<z.output<Schema>>): Promise<void>;
};

export function defineModule<Schema extends z.ZodObject>(module: Module<Schema>): Module<Schema> {
  return module;
}

export function describeModule(module: Module): ModuleInfo {
  const { name, title, summary, version, synonyms, position, inputs, outputs } = module;
  const parameters = Object.entries<z.ZodType>(module.parameters.shape).map(
    ([key, schema]): ParameterInfo => ({ ...(schema.meta()?.parameter as ParameterInfo), name: key }),
  );
  return { name, title, summary, version, synonyms, position, inputs, outputs, parameters };
}
