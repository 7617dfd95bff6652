import { messageOf } from "../errors";
import { ancestorsOf } from "../workflow/graph";
import { type WorkflowStatus, wasInterrupted } from "../workflow/schema";
import { previewUrl } from "../workflow/status";
import { loadWorkflow } from "../workflow/store";
import type { Project } from "./schema";
import { projectDir } from "./store";

export type ProjectOverview = Project & { status: WorkflowStatus; thumbnail: string | null; interrupted?: true };

/** A project with its workflow's status and latest picture. One that cannot be read shows as failed. */
export async function overviewOf(project: Project): Promise<ProjectOverview> {
  try {
    const workflow = await loadWorkflow(projectDir(project.id));
    const { status, steps } = workflow;
    const shown = steps.filter(({ preview, disabled }) => preview && !disabled);
    // Later branches may be of other targets than the one that the project is named for.
    const pictured = shown.findLast((step) => [step, ...ancestorsOf(steps, step)].includes(steps[0])) ?? shown.at(-1);
    const thumbnail = (pictured && previewUrl(project.id, pictured)) ?? null;
    return {
      ...project,
      status: project.error ? "failed" : status,
      thumbnail,
      interrupted: wasInterrupted(workflow) || undefined,
    };
  } catch (error) {
    return { ...project, status: "failed", thumbnail: null, error: project.error ?? messageOf(error) };
  }
}
