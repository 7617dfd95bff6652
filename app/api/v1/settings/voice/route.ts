import { voiceDraftSchema } from "../../../../../lib/agent/voice/schema";
import { saveVoice, viewVoice } from "../../../../../lib/agent/voice/settings";
import { readBody, route } from "../../respond";

export const GET = route<unknown>(async () => Response.json(await viewVoice()));

export const POST = route<unknown>(async (request) => {
  await saveVoice(await readBody(request, voiceDraftSchema, { holdsSecret: true }));
  return Response.json(await viewVoice());
});
