// A module's declaration as plain JSON, for forms, agents and reference docs. Browser code imports this file.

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
  /** The text is a frame's file name, so it belongs to one night. */
  namesFrame?: boolean;
  /** While this switch is on, the step sends something off the computer. */
  online?: boolean;
  /** The text can also be drawn, as a curve on the card or as shapes in the viewer. */
  editor?: "curve" | "shapes";
  /** It has an effect, and is in the form, only while these choices have one of these values. */
  onlyWith?: Record<string, string[]>;
  /** The form shows one group at a time. */
  group?: string;
};

export type Port = {
  name: string;
  /**
   * `raw` is a folder of captured frames, `frames` a folder with a frames.json, `image` a FITS file, and `picture` a
   * file to share. A `table` and an `overlay` are JSON, as `data/schema.ts` describes.
   */
  holds: "raw" | "frames" | "image" | "picture" | "table" | "overlay";
  type: "folder" | "file";
  optional?: boolean;
  /** For an input: it takes a list, as several connections of its name. */
  many?: boolean;
  /** For an input: it reads the output of its name from a step of this module, which is added with it if need be. */
  partner?: string;
  /** The position at which it is then added, where that is not its own. */
  partnerAt?: number;
  /** For an output: where a new step puts it, relative to the project. */
  path?: string;
};

/** The input that says where a step acts. */
export const MASK_INPUT = "mask";

/** What a step is for. Modules of one role for different subjects stand in for each other, unless it is `adjust`. */
export type Role =
  | "calibrate"
  | "align"
  | "rank"
  | "stack"
  | "combine"
  | "balance"
  | "stretch"
  | "adjust"
  | "mask"
  | "measure"
  | "export";

/** Stars and faint objects on a dark sky, or the bright disc or surface of a planet, the Moon or the Sun. */
export type Subject = "deep_sky" | "solar_system";

/** Other ways to look at a step than its result. */
export type View = "crop" | "samples" | "model" | "ranking" | "points" | "mask" | "comet";

/** What the rest of Noxara asks of a module, in place of knowing its name. */
export type Traits = {
  /** `adjust` unless it is given. */
  role?: Role;
  /** Every subject unless it is given. */
  subjects?: Subject[];
  /** With `stars`, a new step is not put where they have been set aside. */
  needs?: { colour?: boolean; stars?: boolean; data?: "linear" | "stretched" };
  views?: View[];
  /** A choice whose values are shown side by side under the finished picture. */
  gallery?: string;
  /** Something to ask of it, which the chat offers. */
  example?: string;
};

export type ModuleInfo = Traits & {
  name: string;
  title: string;
  summary: string;
  /** Raised whenever the same inputs would give other pixels, beyond rounding, so that finished steps run again. */
  version: number;
  synonyms: string[];
  /** Where the step belongs in a workflow: lower runs earlier. */
  position: number;
  inputs: Port[];
  outputs: Port[];
  parameters: ParameterInfo[];
  /** The review's measures that it can mend. */
  cures?: string[];
  /** Whether it can be tried in the viewer, with no run. */
  previews?: boolean;
};

type Named = Traits & { name: string };
type Using = { module: string };

export function roleOf({ module }: Using, modules: readonly Named[]): Role {
  return modules.find(({ name }) => name === module)?.role ?? "adjust";
}

export function suits({ subjects }: Traits, subject: Subject): boolean {
  return subjects?.includes(subject) ?? true;
}

/** A finishing step may be borrowed from the other subject, but these are not. */
const TELLING_ROLES: (Role | undefined)[] = ["rank", "stack", "stretch"];

/** The one answer to "is this a planet?" for a workflow, a branch of it or a template. */
export function subjectOf(steps: readonly Using[], modules: readonly Named[]): Subject {
  const telling = modules.filter((module) => TELLING_ROLES.includes(module.role) && !suits(module, "deep_sky"));
  return steps.some((step) => telling.some(({ name }) => name === step.module)) ? "solar_system" : "deep_sky";
}

/** Whether the step stacks a night's lights one by one, as against the moments of a video. */
export function stacksLights(step: Using, modules: readonly Named[]): boolean {
  return roleOf(step, modules) === "stack" && subjectOf([step], modules) === "deep_sky";
}

export const NOT_COLOUR = "The image is mono, so this step changes nothing.";

/** Why a module is out of place on such data, if it is. */
export function dataFault({ title, role, needs }: Traits & { title: string }, isLinear: boolean): string | undefined {
  if (needs?.data === "stretched" && isLinear) {
    return "This step is meant for a stretched image. Move it after the stretch.";
  }
  if (needs?.data !== "linear" || isLinear) return undefined;
  return role === "stretch"
    ? "This image was already stretched. One stretch is usually enough."
    : `${title} assumes linear data. Move this step before the stretch.`;
}

/** Whether a step's choices give the parameter anything to do. `declared` is all of its module's parameters. */
export function hasEffect(
  { parameters }: { parameters: Record<string, unknown> },
  { onlyWith = {} }: ParameterInfo,
  declared: ParameterInfo[],
): boolean {
  return declared.every(
    ({ name, default: usual }) => onlyWith[name]?.includes(String(parameters[name] ?? usual)) ?? true,
  );
}
