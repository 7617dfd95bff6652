import type { ModuleInfo } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import type { Target } from "./vocabulary";

/** Null restores the default. */
export type Setting = Target & { value: string | number | boolean | null };

export type Action =
  | { kind: "set"; step: Step; settings: Setting[] }
  | { kind: "add"; module: ModuleInfo; settings: Setting[]; after?: Step }
  | { kind: "remove" | "enable" | "disable"; step: Step }
  | { kind: "run"; from?: Step };

/** Words for the user, in Markdown, after the tool calls that back them. */
export type Answer = {
  text: string;
  suggestions?: string[];
  lookups?: { name: string; arguments: Record<string, unknown> }[];
};

/** Thrown wherever a request has no single reading. Nothing in the message is then done. */
export class Doubt extends Error {
  constructor(
    message: string,
    readonly suggestions: string[] = [],
  ) {
    super(message);
  }
}
