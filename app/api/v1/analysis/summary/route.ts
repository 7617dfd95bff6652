import { summarizeFolder } from "../../../../../lib/agent/analysis/summary";
import { sourceSchema } from "../../../../../lib/projects/schema";
import { readBody, route } from "../../respond";

export const POST = route<unknown>(async (request) => {
  const { folder_path, frame_types, frame_stacks } = await readBody(request, sourceSchema);
  return Response.json(await summarizeFolder(folder_path, frame_types, frame_stacks));
});
