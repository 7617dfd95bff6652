import { compareVariants } from "../lib/agent/review/compare";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { projectOf } from "./support/steps";

type Arguments = { step: string; variants: Record<string, unknown>[] };

export default function compare({ step, variants }: Arguments, context: ToolContext): Promise<ToolOutput> {
  return compareVariants({ ...context, ...projectOf(context) }, step, variants);
}
