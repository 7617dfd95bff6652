import type { ToolContext, ToolOutput } from "../../lib/agent/tool";
import { NoxaraError } from "../../lib/errors";
import { describeChange, labelChange } from "../../lib/workflow/changes";
import { type EditResult, editWorkflow } from "../../lib/workflow/history";
import { refuseGoingOnline } from "../../lib/workflow/online";
import type { Step, Workflow } from "../../lib/workflow/schema";

export function projectOf({ project }: ToolContext): { id: string; dir: string } {
  if (!project)
    throw new NoxaraError("invalid", "This tool works on a project, and none was given. Name one by its id.");
  return project;
}

function listSteps(steps: Step[]): string {
  return steps.map(({ id, module }) => `${id} (${module})`).join(", ") || "none";
}

/** By id, or else by a module that only one step uses. */
export function findStep({ steps }: Workflow, reference: string): Step {
  const byId = steps.find(({ id }) => id === reference);
  const matches = byId ? [byId] : steps.filter(({ module }) => module === reference.toLowerCase());
  if (matches.length === 1) return matches[0];
  const quoted = JSON.stringify(reference);
  throw matches.length === 0
    ? new NoxaraError("not_found", `There is no step ${quoted}. The steps are: ${listSteps(steps)}.`)
    : new NoxaraError("invalid", `${quoted} could be ${listSteps(matches)}. Give the step's id.`);
}

export async function editAsAgent(context: ToolContext, edit: (workflow: Workflow) => Workflow): Promise<ToolOutput> {
  function offlineEdit(workflow: Workflow): Workflow {
    const { steps } = structuredClone(workflow);
    const edited = edit(workflow);
    refuseGoingOnline(steps, edited.steps);
    return edited;
  }
  return reportEdit(await editWorkflow(projectOf(context).dir, "agent", offlineEdit));
}

export function reportEdit({ changes, problems }: EditResult): ToolOutput {
  // Rewiring that only follows from other changes is not worth a mention.
  const others = changes.filter(({ kind }) => kind !== "rewired");
  const chosen = others.length > 0 ? others : changes;
  return {
    summary: chosen.map(labelChange).join("; ") || "Nothing changed",
    data: {
      changes: changes.map((change) => ({ step_id: change.step_id, change: describeChange(change) })),
      problems,
    },
  };
}
