// An entry on the craft, joined to this project's figures.
import { explainChoice, paragraphs } from "../builtin/explain";
import { plain } from "../builtin/phrasing";
import type { Situation } from "../context";
import type { CraftEntry } from "./entries";
import { FACTS } from "./facts";

const MOST_CHOICES = 2;

/** The first settings of the entry's step, as this workflow has them. */
function tellStep(name: string | undefined, { workflow, modules }: Situation): string | undefined {
  const module = modules.find((each) => each.name === name);
  if (!module || module.role === "calibrate") return undefined;
  const step = workflow.steps.find((each) => each.module === name && !each.disabled);
  if (!step) return `Noxara's step for this is ${module.title}. This workflow does not use it.`;
  const lines = module.parameters.flatMap((parameter) => explainChoice({ module, parameter }, step));
  return lines
    .slice(0, MOST_CHOICES)
    .map((line) => `- ${line}`)
    .join("\n");
}

export function tellCraft({ text, facts, step }: CraftEntry, situation: Situation): string {
  const isCalibration = situation.modules.some(({ name, role }) => name === step && role === "calibrate");
  const own = facts ?? (isCalibration ? "integration" : undefined);
  return paragraphs(plain(text), own && FACTS[own](situation), tellStep(step, situation));
}
