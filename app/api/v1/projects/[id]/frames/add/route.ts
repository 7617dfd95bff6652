import { z } from "zod";
import { addFrames } from "../../../../../../../lib/projects/add-frames";
import { readBody, route } from "../../../../respond";

export const POST = route(async (request, { params }) => {
  const { folder_path } = await readBody(request, z.strictObject({ folder_path: z.string() }));
  return Response.json(await addFrames((await params).id, folder_path));
});
