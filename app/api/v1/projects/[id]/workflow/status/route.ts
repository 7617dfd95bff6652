import { projectDir } from "../../../../../../../lib/projects/store";
import { watchStatus } from "../../../../../../../lib/workflow/runs";
import { eventStream, route } from "../../../../respond";

export const GET = route(async (request, { params }) =>
  eventStream(watchStatus(projectDir((await params).id), request.signal)),
);
