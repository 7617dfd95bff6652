import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { countOf } from "../lib/agent/wording";
import { applyTemplate } from "../lib/workflow/replan";
import { listTemplates } from "../lib/workflow/templates";
import { projectOf, reportEdit } from "./support/steps";

export default async function useTemplate(
  { name, finishing_only: finishingOnly }: { name?: string; finishing_only?: boolean },
  context: ToolContext,
): Promise<ToolOutput> {
  if (name !== undefined)
    return reportEdit(await applyTemplate(projectOf(context).dir, "agent", name, { finishingOnly }));
  const { templates, broken } = listTemplates();
  return {
    summary: `Listed ${countOf(templates.length, "template")}`,
    data: {
      templates: templates.map(({ name, title, summary }) => ({ name, summary: summary || title })),
      broken: broken.map(({ name }) => name),
    },
  };
}
