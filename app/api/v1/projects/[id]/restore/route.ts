import { z } from "zod";
import { findDamage, restoreProject } from "../../../../../../lib/agent/recovery";
import { projectDir } from "../../../../../../lib/projects/store";
import { readBody, route } from "../../../respond";

export const GET = route(async (_request, { params }) =>
  Response.json({ damaged: await findDamage(projectDir((await params).id)) }),
);

export const POST = route(async (request, { params }) => {
  const dir = projectDir((await params).id);
  const { file } = await readBody(request, z.object({ file: z.string().optional() }));
  return Response.json({ restored: await restoreProject(dir, file) });
});
