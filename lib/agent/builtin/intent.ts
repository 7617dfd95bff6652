import type { ModuleInfo } from "../../modules/info";
import type { FrameRule } from "../../workflow/frame-rules";
import type { Step } from "../../workflow/schema";
import type { WishEntry } from "../knowledge/entries";
import type { Turn } from "../turn";
import type { Focus } from "./memory";
import type { Target } from "./vocabulary";

/** Null restores the default. */
export type Setting = Target & { value: string | number | boolean | null; isRelative?: boolean };

/** A mask's parameters, and the words that asked for them. */
export type Selection = { parameters: Record<string, unknown>; words: string };

type Order =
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
  | { kind: "leave_out_by_rule"; rule: FrameRule }
  | { kind: "disconnect"; step: Step; ports: string[] }
  | { kind: "add_frames"; folder: string }
  | { kind: "reference"; frame: string }
  | { kind: "run"; from?: Step };

/** `wish` is the wish that it grants. */
export type Action = Order & { wish?: WishEntry };

/** The name of the module whose step the action changes or adds, if it concerns one. */
export function moduleOfAction(action: Action): string | undefined {
  return "step" in action ? action.step.module : "module" in action ? action.module.name : undefined;
}

/** Words for the user, in Markdown, after the tool calls that back them. */
export type Answer = {
  text: string;
  suggestions?: string[];
  /** The suggestions are the choices of a question. */
  asks?: boolean;
  isUnsure?: boolean;
  /** The message asked for nothing. */
  isIdle?: boolean;
  /** Answers on one topic can stand in for each other. */
  topic?: string;
  /** A message that would ask for this answer. */
  again?: string;
  /** The meaning for which the next message may give what is lacking. */
  awaits?: string;
  /** More text, which takes a measurement or a file to find. `closing` follows it. */
  consult?(turn: Turn): Promise<string>;
  closing?: string;
  frames?: string[];
  focus?: Focus;
  /** The answer is the worst frames by this measure. */
  rankFramesBy?: string;
  lookups?: { name: string; arguments: Record<string, unknown> }[];
};

/** Thrown wherever a request has no single reading. That request is then not carried out. */
export class Doubt extends Error {
  constructor(
    message: string,
    readonly suggestions: string[] = [],
    readonly focus?: Focus,
  ) {
    super(message);
  }
}

/** A question back, to which the next message is the reply. */
export class Lacking extends Doubt {}
