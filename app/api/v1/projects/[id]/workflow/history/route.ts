import { projectDir } from "../../../../../../../lib/projects/store";
import { readHistory } from "../../../../../../../lib/workflow/history";
import { route } from "../../../../respond";

export const GET = route(async (_request, { params }) =>
  Response.json(await readHistory(projectDir((await params).id))),
);
