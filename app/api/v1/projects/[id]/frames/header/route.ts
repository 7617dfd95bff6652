import { z } from "zod";
import { readHeader } from "../../../../../../../lib/formats/reader";
import { parseValue } from "../../../../../../../lib/parse";
import { projectDir } from "../../../../../../../lib/projects/store";
import { resolveInProject } from "../../../../../../../lib/workflow/step-paths";
import { route } from "../../../../respond";

const querySchema = z.object({ path: z.string().min(1) });

export const GET = route(async ({ url }, { params }) => {
  const { path } = parseValue(querySchema, Object.fromEntries(new URL(url).searchParams), "The request");
  const { cards } = await readHeader(resolveInProject(projectDir((await params).id), path));
  return Response.json({ cards });
});
