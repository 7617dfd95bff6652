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
  const { folder_path, name, template, target, keep_source, frame_types, frame_stacks, ...corrections } =
    await readBody(request, newProjectSchema);
  const project = await createProject({
    folderPath: folder_path,
    name: name ?? undefined,
    template: template ?? undefined,
    corrections,
    target: target ?? undefined,
    keepSource: keep_source,
    frameTypes: frame_types,
    frameStacks: frame_stacks,
  });
  return Response.json(project, { status: 201 });
});
