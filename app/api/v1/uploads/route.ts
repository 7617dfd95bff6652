import { z } from "zod";
import { startUpload } from "../../../../lib/projects/uploads";
import { readBody, route } from "../respond";

export const POST = route<unknown>(async (request) => {
  const { bytes } = await readBody(request, z.object({ bytes: z.number().min(0).default(0) }));
  return Response.json(await startUpload(bytes), { status: 201 });
});
