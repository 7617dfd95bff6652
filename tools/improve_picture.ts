import { improvePicture } from "../lib/agent/review/review";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { projectOf } from "./support/steps";

export default function improve(_args: unknown, context: ToolContext): Promise<ToolOutput> {
  return improvePicture({ ...context, ...projectOf(context) });
}
