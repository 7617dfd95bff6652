// The fixed rules that turn measurements into a verdict.
import { isNoxaraError } from "../../errors";
import { ancestorsOf } from "../../workflow/graph";
import type { Workflow } from "../../workflow/schema";
import type { Quality } from "../../workflow/trials/schema";
import { endStep } from "../../workflow/trials/trial";
import { applyProposal, describeProposal, type Proposal, subjectOf } from "./change";
import { QUESTIONS, REMEDIES } from "./remedies";
import { faultsOf, type Measure } from "./targets";

export type Verdict =
  { verdict: "accept" } | { verdict: "retry"; aim: Measure; proposal: Proposal } | { verdict: "ask"; question: string };

/** `undone` holds the subjects of changes, and `failed` the descriptions of those that did not help. */
export type Barred = { undone: string[]; failed: string[] };

function isPossible(workflow: Workflow, proposal: Proposal): boolean {
  try {
    applyProposal(workflow, proposal);
    return true;
  } catch (error) {
    if (isNoxaraError(error)) return false;
    throw error;
  }
}

export function decide(workflow: Workflow, quality: Quality, { undone, failed }: Barred): Verdict {
  const faults = faultsOf(quality);
  if (faults.length === 0) return { verdict: "accept" };
  const end = endStep(workflow.steps);
  const later = workflow.steps.filter((step) => step.disabled && ancestorsOf(workflow.steps, step).includes(end));
  const chain = [...ancestorsOf(workflow.steps, end), end, ...later];
  for (const aim of faults) {
    for (const remedy of REMEDIES[aim]) {
      const proposal = remedy(chain, quality);
      if (!proposal || undone.includes(subjectOf(proposal)) || failed.includes(describeProposal(proposal))) continue;
      if (isPossible(workflow, proposal)) return { verdict: "retry", aim, proposal };
    }
  }
  return { verdict: "ask", question: QUESTIONS[faults[0]] };
}
