import { reviewPicture } from "../lib/agent/review/review";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { projectOf } from "./support/steps";

export default function review(_args: unknown, context: ToolContext): Promise<ToolOutput> {
  return reviewPicture({ ...context, ...projectOf(context) });
}
