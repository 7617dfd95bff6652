import { projectDir } from "../../../../../../../lib/projects/store";
import { cancelRun } from "../../../../../../../lib/workflow/runs";
import { loadWorkflow } from "../../../../../../../lib/workflow/store";
import { route } from "../../../../respond";

export const POST = route(async (_request, { params }) => {
  const dir = projectDir((await params).id);
  await cancelRun(dir);
  return Response.json(await loadWorkflow(dir));
});
