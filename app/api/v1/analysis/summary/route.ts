import { summarizeFolder } from "../../../../../lib/agent/analysis/summary";
import { newProjectSchema } from "../../../../../lib/projects/schema";
import { readBody, route } from "../../respond";

const bodySchema = newProjectSchema.pick({ folder_path: true, frame_types: true });

export const POST = route<unknown>(async (request) => {
  const { folder_path, frame_types } = await readBody(request, bodySchema);
  return Response.json(await summarizeFolder(folder_path, frame_types));
});
