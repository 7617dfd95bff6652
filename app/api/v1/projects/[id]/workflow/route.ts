import { z } from "zod";
import { projectDir } from "../../../../../../lib/projects/store";
import { replaceWorkflow } from "../../../../../../lib/workflow/edits";
import { editWorkflow } from "../../../../../../lib/workflow/history";
import { loadWorkflow } from "../../../../../../lib/workflow/store";
import { readBody, route } from "../../../respond";

export const GET = route(async (_request, { params }) =>
  Response.json(await loadWorkflow(projectDir((await params).id))),
);

export const PUT = route(async (request, { params }) => {
  const dir = projectDir((await params).id);
  const sent = await readBody(request, z.looseObject({ revision: z.number().int().optional() }));
  const { workflow } = await editWorkflow(dir, "user", (present) => replaceWorkflow(present, sent), {
    revision: sent.revision,
  });
  return Response.json(workflow);
});
