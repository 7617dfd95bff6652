import { addFrames } from "../../../../../../../lib/projects/add-frames";
import { addFramesSchema } from "../../../../../../../lib/projects/schema";
import { choicesIn } from "../../../../../../../lib/projects/sort-import";
import { readBody, route } from "../../../../respond";

export const POST = route(async (request, { params }) => {
  const body = await readBody(request, addFramesSchema);
  return Response.json(await addFrames((await params).id, body.folder_path, choicesIn(body)));
});
