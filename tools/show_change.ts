import { showChange } from "../lib/agent/review/show-change";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { projectOf } from "./support/steps";

export default function show(_args: unknown, context: ToolContext): Promise<ToolOutput> {
  return showChange({ ...context, ...projectOf(context) });
}
