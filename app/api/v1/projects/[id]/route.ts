import { z } from "zod";
import { deleteProject, loadProject, renameProject } from "../../../../../lib/projects/store";
import { readBody, route } from "../../respond";

export const GET = route(async (_request, { params }) => Response.json(await loadProject((await params).id)));

export const PATCH = route(async (request, { params }) => {
  const { name } = await readBody(request, z.object({ name: z.string() }));
  return Response.json(await renameProject((await params).id, name));
});

export const DELETE = route(async (_request, { params }) => {
  const { id } = await params;
  await deleteProject(id);
  return Response.json({ id, deleted: true });
});
