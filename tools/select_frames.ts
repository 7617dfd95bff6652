import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { countOf } from "../lib/agent/wording";
import { NoxaraError } from "../lib/errors";
import { chooseFrames, findFrame } from "../lib/workflow/frame-choice";
import { type FrameRule, framesByRule } from "../lib/workflow/frame-rules";
import { type FrameRow, readFrameTable } from "../lib/workflow/frame-table";
import { editWorkflow } from "../lib/workflow/history";
import { loadWorkflow } from "../lib/workflow/store";
import { findStep, projectOf, reportEdit } from "./support/steps";

const MOST_NAMED = 3;

type Arguments = { leave_out?: string[]; take_back?: string[] } & Partial<FrameRule>;

function describe(verb: string, rows: FrameRow[]): string {
  const names = [...new Map(rows.map(({ path, name }) => [path, name])).values()];
  if (names.length === 0) return "";
  return `${verb} ${names.length > MOST_NAMED ? countOf(names.length, "frame") : names.join(", ")}`;
}

export default async function selectFrames(args: Arguments, context: ToolContext): Promise<ToolOutput> {
  const { dir } = projectOf(context);
  const workflow = await loadWorkflow(dir);
  const rows = await readFrameTable(dir, workflow);
  const [leaveOut, takeBack] = [args.leave_out, args.take_back].map((names = []) =>
    names.flatMap((name) => findFrame(rows, name)),
  );
  const { by, limit, worst, keep, step } = args;
  const hasRule = [by, limit, worst, keep].some((value) => value !== undefined);
  if (hasRule)
    leaveOut.push(
      ...framesByRule(rows, { by: by ?? "fwhm", limit, worst, keep, step: step && findStep(workflow, step).id }),
    );
  if (!hasRule && leaveOut.length + takeBack.length === 0) {
    throw new NoxaraError("invalid", "leave_out or take_back: expected at least one frame, but got none.");
  }
  const result = await editWorkflow(dir, "agent", (workflow) => chooseFrames(workflow, rows, { leaveOut, takeBack }));
  if (result.changes.length === 0) return reportEdit(result);
  const summary = [describe("Left out", leaveOut), describe("Took back", takeBack)].filter(Boolean).join("; ");
  const changes = [...new Set(result.changes.map(({ step_id }) => step_id))].map((id) => ({
    step_id: id,
    change: summary,
  }));
  return { summary, data: { changes, problems: result.problems } };
}
