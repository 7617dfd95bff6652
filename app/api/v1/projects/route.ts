import { z } from "zod";
import { createProject } from "../../../../lib/projects/create";
import { overviewOf } from "../../../../lib/projects/overview";
import { listProjects } from "../../../../lib/projects/store";
import { readBody, route } from "../respond";

const newProjectSchema = z.object({
  folder_path: z.string(),
  name: z.string().nullish(),
  template: z.string().nullish(),
});

export const GET = route<unknown>(async () => {
  return Response.json({ projects: await Promise.all((await listProjects()).map(overviewOf)) });
});

export const POST = route<unknown>(async (request) => {
  const { folder_path, name, template } = await readBody(request, newProjectSchema);
  const project = await createProject({
    folderPath: folder_path,
    name: name ?? undefined,
    template: template ?? undefined,
  });
  return Response.json(project, { status: 201 });
});
