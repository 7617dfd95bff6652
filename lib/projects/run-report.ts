import type { LeftOut } from "../decision";
import { roleOf } from "../modules/info";
import { MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { ancestorsOf } from "../workflow/graph";
import { isJpeg } from "../workflow/outputs";
import type { Step, Workflow, WorkflowStatus } from "../workflow/schema";
import { isWithin } from "../workflow/step-paths";
import type { Project } from "./schema";

type StackReport = { path: string; filter: string | null; frames_used: number; frames_rejected: LeftOut[] };

/** What a run made. Every path is absolute. */
export type RunReport = {
  project_id: string;
  project_dir: string;
  status: WorkflowStatus;
  stacks: StackReport[];
  final: string | null;
  exports: string[];
  error?: { code: string; message: string };
};

const NOT_UP_TO_DATE = "The workflow has changed since its steps ran, so some must run again.";

function reportStack(project: Project, dir: string, steps: Step[], stack: Step): StackReport {
  const inputs = ancestorsOf(steps, stack).flatMap((step) => step.inputs);
  const neverImported = project.skipped.filter(
    ({ lights_folder }) => lights_folder && inputs.some(({ path }) => isWithin(lights_folder, path)),
  );
  const rejected = [...neverImported, ...(stack.frames_rejected ?? [])];
  return {
    path: diskPath(dir, stack.outputs[0].path),
    filter: typeof stack.metrics?.filter === "string" ? stack.metrics.filter : null,
    frames_used: Number(stack.metrics?.frames_used ?? 0),
    frames_rejected: rejected.map(({ path, reason }) => ({ path: diskPath(dir, path), reason })),
  };
}

export function reportRun(project: Project, dir: string, { steps, status, error }: Workflow): RunReport {
  const completed = steps.filter((step) => step.status === "completed");
  const exports = completed.filter((step) => roleOf(step, MODULES) === "export").flatMap(({ outputs }) => outputs);
  const jpegs = exports.filter(({ path }) => isJpeg(path));
  // A further export gets a number, as in final_2.jpg, wherever in the workflow it is put.
  const picture = jpegs.find(({ path }) => !/_\d+\.\w+$/.test(path)) ?? jpegs[0];
  return {
    project_id: project.id,
    project_dir: dir,
    status,
    stacks: completed
      .filter((step) => roleOf(step, MODULES) === "stack")
      .map((step) => reportStack(project, dir, steps, step)),
    final: picture ? diskPath(dir, picture.path) : null,
    exports: exports.map(({ path }) => diskPath(dir, path)),
    ...(status === "completed"
      ? {}
      : {
          error: {
            code: status,
            message: error ?? (status === "cancelled" ? "The run was cancelled." : NOT_UP_TO_DATE),
          },
        }),
  };
}
