// A module's declaration as plain JSON, for forms, agents and reference docs.

export type ParameterValue = string | number | boolean | string[];

export type ParameterInfo = {
  name: string;
  label: string;
  /** One plain sentence. */
  help: string;
  kind: "number" | "choice" | "boolean" | "text" | "frames";
  default: ParameterValue;
  /** Whether "auto" is accepted. */
  auto?: boolean;
  min?: number;
  max?: number;
  integer?: boolean;
  unit?: string;
  /** Each value, with the other words that people use for it. */
  choices?: Record<string, string[]>;
  synonyms?: string[];
  /** Words that ask for a higher or a lower value, such as "brighter" and "darker". */
  raises?: string[];
  lowers?: string[];
};

export type Port = {
  name: string;
  /** `raw` is a folder of captured frames, `frames` a folder with a frames.json, `image` a FITS file. */
  holds: "raw" | "frames" | "image" | "picture";
  type: "folder" | "file";
  optional?: boolean;
  /** For an output: where a new step puts it, relative to the project. */
  path?: string;
};

export type ModuleInfo = {
  name: string;
  title: string;
  summary: string;
  /** Raised whenever the same inputs would give other bytes, so that finished steps run again. */
  version: number;
  synonyms: string[];
  /** Where the step belongs in a workflow: lower runs earlier. */
  position: number;
  inputs: Port[];
  outputs: Port[];
  parameters: ParameterInfo[];
};
