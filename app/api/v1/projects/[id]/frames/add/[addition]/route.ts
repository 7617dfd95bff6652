import { removeFrames } from "../../../../../../../../lib/projects/remove-frames";
import { route } from "../../../../../respond";

export const DELETE = route<{ params: Promise<{ id: string; addition: string }> }>(async (_request, { params }) => {
  const { id, addition } = await params;
  return Response.json(await removeFrames(id, addition));
});
