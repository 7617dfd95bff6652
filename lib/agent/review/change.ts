// A change that the review may try: a step added, turned on or off, or given other parameters.
import { z } from "zod";
import { describeModule } from "../../modules/module";
import { findModule } from "../../modules/registry";
import { addStep, modifyStep } from "../../workflow/edits";
import type { Step, Workflow } from "../../workflow/schema";

export const proposalSchema = z.object({
  module: z.string(),
  /** Absent for a step that is to be added. */
  step_id: z.string().optional(),
  /** Null restores a default. */
  parameters: z.record(z.string(), z.unknown()).default({}),
  disabled: z.boolean().optional(),
});
export type Proposal = z.infer<typeof proposalSchema>;

export function applyProposal(workflow: Workflow, proposal: Proposal, reason?: string): Workflow {
  const { module, step_id: id, parameters, disabled } = proposal;
  if (id) return modifyStep(workflow, id, { parameters, disabled });
  return disabled ? workflow : addStep(workflow, { module, parameters, reason });
}

/** What a change touches, whatever the values. */
export function subjectOf({ module, parameters, disabled }: Proposal): string {
  return [module, ...Object.keys(parameters), ...(disabled ? ["off"] : [])].join(".");
}

export function isInEffect({ module, step_id: id, parameters, disabled = false }: Proposal, steps: Step[]): boolean {
  return steps.some(
    (step) =>
      step.module === module &&
      (id ?? step.id) === step.id &&
      Boolean(step.disabled) === disabled &&
      Object.entries(parameters).every(([name, value]) => (step.parameters[name] ?? null) === value),
  );
}

/** Each as "sky brightness" and "0.15". */
export function settingsOf({ module, parameters }: Proposal): { label: string; value: string }[] {
  const found = findModule(module);
  const declared = found ? describeModule(found).parameters : [];
  return Object.entries(parameters).map(([name, given]) => {
    const parameter = declared.find((each) => each.name === name);
    const value = given ?? parameter?.default;
    const text = typeof value === "boolean" ? (value ? "on" : "off") : String(value);
    return {
      label: (parameter?.label ?? name).replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase()),
      value: parameter?.kind === "choice" ? text.replaceAll("_", " ") : text,
    };
  });
}

export function describeProposal(proposal: Proposal): string {
  const title = findModule(proposal.module)?.title ?? proposal.module;
  const settings = settingsOf(proposal).map(({ label, value }) => `${label} to ${value}`);
  if (settings.length > 0) return `Set ${settings.join(" and ")} in ${title}`;
  return `${!proposal.step_id ? "Add" : proposal.disabled ? "Turn off" : "Turn on"} the ${title} step`;
}
