import { z } from "zod";
import { parseValue } from "../../../../../../lib/parse";
import { projectDir } from "../../../../../../lib/projects/store";
import { chooseFrames, findFrame } from "../../../../../../lib/workflow/frame-choice";
import { framesToCsv } from "../../../../../../lib/workflow/frame-csv";
import { readFrameTable } from "../../../../../../lib/workflow/frame-table";
import { editWorkflow } from "../../../../../../lib/workflow/history";
import { loadWorkflow } from "../../../../../../lib/workflow/store";
import { readBody, route } from "../../../respond";

const querySchema = z.object({ format: z.enum(["json", "csv"]).default("json") });
const frames = z.array(z.string()).default([]);
const choiceSchema = z.strictObject({ revision: z.number().int().optional(), leave_out: frames, take_back: frames });

export const GET = route(async ({ url }, { params }) => {
  const dir = projectDir((await params).id);
  const { format } = parseValue(querySchema, Object.fromEntries(new URL(url).searchParams), "The request");
  const workflow = await loadWorkflow(dir);
  const rows = await readFrameTable(dir, workflow);
  if (format === "json") return Response.json({ revision: workflow.revision, frames: rows });
  return new Response(framesToCsv(rows), {
    headers: { "Content-Type": "text/csv; charset=utf-8", "Content-Disposition": 'attachment; filename="frames.csv"' },
  });
});

export const POST = route(async (request, { params }) => {
  const dir = projectDir((await params).id);
  const { revision, leave_out, take_back } = await readBody(request, choiceSchema);
  const rows = await readFrameTable(dir, await loadWorkflow(dir));
  const [leaveOut, takeBack] = [leave_out, take_back].map((paths) => paths.flatMap((path) => findFrame(rows, path)));
  return Response.json(
    await editWorkflow(dir, "user", (workflow) => chooseFrames(workflow, rows, { leaveOut, takeBack }), { revision }),
  );
});
