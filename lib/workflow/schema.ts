import { z } from "zod";
import { decisionSchema, leftOutSchema, measurementsSchema } from "../decision";

export const WORKFLOW_FORMAT_VERSION = 1;

export const stepStatusSchema = z.enum(["draft", "pending", "running", "completed", "failed", "skipped"]);
export type StepStatus = z.infer<typeof stepStatusSchema>;

export const workflowStatusSchema = z.enum(["draft", "ready", "running", "completed", "failed", "cancelled"]);
export type WorkflowStatus = z.infer<typeof workflowStatusSchema>;

export const connectionSchema = z.looseObject({
  name: z.string(),
  /** Relative to the project, with forward slashes. */
  path: z.string(),
  type: z.enum(["folder", "file"]),
});
export type Connection = z.infer<typeof connectionSchema>;

const coefficient = z.number();
export const affineSchema = z.object({
  xx: coefficient,
  xy: coefficient,
  x0: coefficient,
  yx: coefficient,
  yy: coefficient,
  y0: coefficient,
});

export const stepSchema = z.looseObject({
  id: z.string().regex(/^[\w-]{1,64}$/, "use only letters, digits, _ and -"),
  order: z.number(),
  module: z.string(),
  name: z.string(),
  status: stepStatusSchema.default("pending"),
  inputs: z.array(connectionSchema),
  outputs: z.array(connectionSchema),
  /** Only what was set; the module's defaults supply the rest. */
  parameters: z.record(z.string(), z.unknown()).default({}),
  /** Why the step is in the workflow. */
  reason: z.string().optional(),
  /** A disabled step is skipped, and hands its input on unchanged. */
  disabled: z.boolean().optional(),
  /** An edit has changed this step or one before it since it last ran. */
  outdated: z.boolean().optional(),
  /** The key of the run that made the present outputs. */
  key: z.string().optional(),
  /** The parameters that were set in that run. */
  ran_with: z.record(z.string(), z.unknown()).optional(),
  execution_time_ms: z.number().optional(),
  decisions: z.array(decisionSchema).optional(),
  metrics: measurementsSchema.optional(),
  warnings: z.array(z.string()).optional(),
  /** Paths are relative to the project. */
  frames_rejected: z.array(leftOutSchema).optional(),
  /** From the result's pixels to those of each image that it goes back to, by that image's path. */
  placements: z.record(z.string(), affineSchema).optional(),
  /** A JPEG, relative to the project. */
  preview: z.string().optional(),
  error: z.string().optional(),
});
export type Step = z.infer<typeof stepSchema>;

/** The fields of a step that only runs write. */
export const RECORD_FIELDS = [
  "status",
  "outdated",
  "key",
  "ran_with",
  "execution_time_ms",
  "decisions",
  "metrics",
  "warnings",
  "frames_rejected",
  "placements",
  "preview",
  "error",
] as const;

/** What the latest run expected to need, before it began. */
const estimateSchema = z.looseObject({ disk_bytes: z.number(), memory_bytes: z.number() });
export type Estimate = z.infer<typeof estimateSchema>;

export const workflowSchema = z.looseObject({
  format_version: z.number().int().default(WORKFLOW_FORMAT_VERSION),
  id: z.string(),
  project_id: z.string(),
  status: workflowStatusSchema.default("ready"),
  /** Counts edits, so that one made to an older state can be refused. Runs do not raise it. */
  revision: z.number().int().default(0),
  template: z.string().optional(),
  /** Why the planner took that template. */
  template_reason: z.string().optional(),
  error: z.string().optional(),
  estimate: estimateSchema.optional(),
  steps: z.array(stepSchema),
});
export type Workflow = z.infer<typeof workflowSchema>;

export const INTERRUPTED =
  "The run was interrupted: its process ended before it finished. Run it again to resume from the last finished step.";

export function wasInterrupted({ status, error }: Workflow): boolean {
  return status === "failed" && error === INTERRUPTED;
}

export type Author = "user" | "agent";

/** What validation found. An error stops a run; a warning does not. */
export type Problem = { severity: "error" | "warning"; step_id?: string; message: string };

/** One message of the status stream. */
export type StatusEvent = {
  status: WorkflowStatus;
  current_step: string | null;
  step_status: StepStatus | null;
  /** Of the current step, from 0 to 1. */
  progress: number;
  message?: string;
  /** A URL. */
  preview?: string;
  error?: string;
  /** workflow.json cannot be read, and `error` says why. The stream ends here. */
  unreadable?: true;
  /** In the first message, and whenever workflow.json has changed, whoever changed it. */
  workflow?: Workflow;
  problems?: Problem[];
};
