import type { ModuleInfo } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import type { Focus } from "./memory";
import type { Target } from "./vocabulary";

/** Null restores the default. */
export type Setting = Target & { value: string | number | boolean | null; isRelative?: boolean };

/** A mask's parameters, and the words that asked for them. */
export type Selection = { parameters: Record<string, unknown>; words: string };

export type Action =
  | { kind: "set"; step: Step; settings: Setting[] }
  | { kind: "add"; module: ModuleInfo; settings: Setting[]; after?: Step }
  | { kind: "remove" | "enable" | "disable"; step: Step }
  | { kind: "move"; step: Step; after?: Step }
  | { kind: "mask"; step: Step; source?: Step; selection?: Selection }
  | { kind: "undo" | "redo"; times?: number }
  | { kind: "refinish"; template: string }
  | { kind: "cancel" }
  | { kind: "leave_out" | "take_back"; frames: string[] }
  | { kind: "leave_out_worst"; count: number }
  | { kind: "reference"; frame: string }
  | { kind: "run"; from?: Step };

/** Words for the user, in Markdown, after the tool calls that back them. */
export type Answer = {
  text: string;
  suggestions?: string[];
  /** The suggestions are the choices of a question. */
  asks?: boolean;
  isUnsure?: boolean;
  frames?: string[];
  focus?: Focus;
  /** The answer is the worst frames by this measure. */
  rankFramesBy?: string;
  lookups?: { name: string; arguments: Record<string, unknown> }[];
};

/** Thrown wherever a request has no single reading. Nothing in the message is then done. */
export class Doubt extends Error {
  constructor(
    message: string,
    readonly suggestions: string[] = [],
    readonly focus?: Focus,
  ) {
    super(message);
  }
}
