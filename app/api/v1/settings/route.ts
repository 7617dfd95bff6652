import { settingsDraftSchema } from "../../../../lib/agent/models/schema";
import { saveSettings, viewSettings } from "../../../../lib/agent/models/settings";
import { readBody, route } from "../respond";

export const GET = route<unknown>(async () => Response.json(await viewSettings()));

export const POST = route<unknown>(async (request) => {
  await saveSettings(await readBody(request, settingsDraftSchema, { holdsSecret: true }));
  return Response.json(await viewSettings());
});
