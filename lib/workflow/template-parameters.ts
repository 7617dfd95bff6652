import { describeModule } from "../modules/module";
import { findModule } from "../modules/registry";
import type { Step } from "./schema";

type Parameters = Step["parameters"];

/** Parameters that name frames belong to one night. The others make sense in a template. */
export function splitParameters(step: Step): { ofFrames: Parameters; general: Parameters } {
  const module = findModule(step.module);
  const lists = module
    ? describeModule(module).parameters.filter(({ kind, namesFrame }) => kind === "frames" || namesFrame)
    : [];
  const names = new Set(lists.map(({ name }) => name));
  const entries = Object.entries(step.parameters);
  return {
    ofFrames: Object.fromEntries(entries.filter(([name]) => names.has(name))),
    general: Object.fromEntries(entries.filter(([name]) => !names.has(name))),
  };
}
