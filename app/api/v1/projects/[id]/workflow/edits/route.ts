import { z } from "zod";
import { projectDir } from "../../../../../../../lib/projects/store";
import { addStep, modifyStep, moveStep, removeStep } from "../../../../../../../lib/workflow/edits";
import { editWorkflow, redo, undo } from "../../../../../../../lib/workflow/history";
import { maskStep } from "../../../../../../../lib/workflow/masks/edit";
import { applyTemplate } from "../../../../../../../lib/workflow/replan";
import type { Workflow } from "../../../../../../../lib/workflow/schema";
import { readBody, route } from "../../../../respond";

const step_id = z.string();
const name = z.string().optional();
const parameters = z.record(z.string(), z.unknown()).optional();
const inputs = z.record(z.string(), z.union([z.string(), z.array(z.string())]).nullable()).optional();

const stepEditSchema = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("add"),
    module: z.string(),
    name,
    parameters,
    after: step_id.optional(),
    reason: z.string().optional(),
  }),
  z.strictObject({ type: z.literal("modify"), step_id, name, parameters, disabled: z.boolean().optional(), inputs }),
  z.strictObject({ type: z.literal("mask"), step_id, mask: parameters.unwrap().nullable() }),
  z.strictObject({ type: z.literal("remove"), step_id }),
  z.strictObject({ type: z.literal("move"), step_id, after: step_id.nullable() }),
]);
const bodySchema = z.object({
  revision: z.number().int().optional(),
  edit: z.discriminatedUnion("type", [
    ...stepEditSchema.options,
    z.strictObject({ type: z.literal("several"), edits: z.array(stepEditSchema).min(1) }),
    z.strictObject({ type: z.literal("template"), name: z.string(), finishing_only: z.boolean().optional() }),
    z.object({ type: z.literal("undo") }),
    z.object({ type: z.literal("redo") }),
  ]),
});

function apply(workflow: Workflow, edit: z.infer<typeof stepEditSchema>): Workflow {
  switch (edit.type) {
    case "add":
      return addStep(workflow, edit);
    case "modify":
      return modifyStep(workflow, edit.step_id, edit);
    case "mask":
      return maskStep(workflow, edit.step_id, edit.mask);
    case "remove":
      return removeStep(workflow, edit.step_id);
    case "move":
      return moveStep(workflow, edit.step_id, edit);
  }
}

export const POST = route(async (request, { params }) => {
  const dir = projectDir((await params).id);
  const { revision, edit } = await readBody(request, bodySchema);
  if (edit.type === "template")
    return Response.json(await applyTemplate(dir, "user", edit.name, { revision, finishingOnly: edit.finishing_only }));
  if (edit.type === "undo") return Response.json(await undo(dir, "user", { revision }));
  if (edit.type === "redo") return Response.json(await redo(dir, "user", { revision }));
  const edits = edit.type === "several" ? edit.edits : [edit];
  return Response.json(await editWorkflow(dir, "user", (workflow) => edits.reduce(apply, workflow), { revision }));
});
