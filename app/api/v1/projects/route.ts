import { createProject } from "../../../../lib/projects/create";
import { overviewOf } from "../../../../lib/projects/overview";
import { newProjectSchema } from "../../../../lib/projects/schema";
import { listProjects } from "../../../../lib/projects/store";
import { sweepUploads } from "../../../../lib/projects/uploads";
import { readBody, route } from "../respond";

export const GET = route<unknown>(async () => {
  void sweepUploads();
  return Response.json({ projects: await Promise.all((await listProjects()).map(overviewOf)) });
});

export const POST = route<unknown>(async (request) => {
  const { folder_path, name, template, frame_types, ...corrections } = await readBody(request, newProjectSchema);
  const project = await createProject({
    folderPath: folder_path,
    name: name ?? undefined,
    template: template ?? undefined,
    corrections,
    frameTypes: frame_types,
  });
  return Response.json(project, { status: 201 });
});
