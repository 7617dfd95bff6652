import { z } from "zod";
import { projectDir } from "../../../../lib/projects/store";
import { lostInTemplate, saveTemplate } from "../../../../lib/workflow/save-template";
import { loadWorkflow } from "../../../../lib/workflow/store";
import { listTemplates, loadTemplate } from "../../../../lib/workflow/templates";
import { readBody, route } from "../respond";

const bodySchema = z.strictObject({
  project_id: z.string(),
  title: z.string(),
  summary: z.string().max(300).optional(),
  replace: z.boolean().optional(),
});

export const GET = route<unknown>(() => Response.json(listTemplates()));

export const POST = route<unknown>(async (request) => {
  const { project_id, ...template } = await readBody(request, bodySchema);
  const workflow = await loadWorkflow(projectDir(project_id));
  const name = await saveTemplate(workflow, template);
  return Response.json({ ...loadTemplate(name), warnings: lostInTemplate(workflow) }, { status: 201 });
});
