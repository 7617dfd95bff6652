import { z } from "zod";
import { projectDir } from "../../../../lib/projects/store";
import { saveTemplate } from "../../../../lib/workflow/save-template";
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
  const name = await saveTemplate(await loadWorkflow(projectDir(project_id)), template);
  return Response.json(loadTemplate(name), { status: 201 });
});
