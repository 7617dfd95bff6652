import { modelsFor } from "../../../../../lib/agent/models/probe";
import { settingsDraftSchema } from "../../../../../lib/agent/models/schema";
import { readBody, route } from "../../respond";

export const POST = route<unknown>(async (request) => {
  const draft = await readBody(request, settingsDraftSchema, { holdsSecret: true });
  return Response.json({ models: await modelsFor(draft, request.signal) });
});
