import { z } from "zod";
import { projectDir } from "../../../../../../../lib/projects/store";
import { startRun } from "../../../../../../../lib/workflow/runs";
import { loadWorkflow } from "../../../../../../../lib/workflow/store";
import { readBody, route } from "../../../../respond";

export const POST = route(async (request, { params }) => {
  const dir = projectDir((await params).id);
  const { from_step } = await readBody(request, z.object({ from_step: z.string().nullish() }));
  await startRun(dir, { fromStep: from_step ?? undefined });
  return Response.json(await loadWorkflow(dir), { status: 202 });
});
