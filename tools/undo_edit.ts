import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { redo, undo } from "../lib/workflow/history";
import { projectOf, reportEdit } from "./support/steps";

export default async function undoEdit(args: { redo?: boolean }, context: ToolContext): Promise<ToolOutput> {
  const { summary, data } = reportEdit(await (args.redo ? redo : undo)(projectOf(context).dir, "agent"));
  return { summary: `${args.redo ? "Redid" : "Undid"} the last edit: ${summary}`, data };
}
