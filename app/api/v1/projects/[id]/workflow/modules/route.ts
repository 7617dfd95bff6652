import { projectDir } from "../../../../../../../lib/projects/store";
import { suitableModules } from "../../../../../../../lib/workflow/offers";
import { loadWorkflow } from "../../../../../../../lib/workflow/store";
import { route } from "../../../../respond";

export const GET = route(async (_request, { params }) => {
  const dir = projectDir((await params).id);
  return Response.json({ suitable: await suitableModules(dir, (await loadWorkflow(dir)).steps) });
});
