import { z } from "zod";
import { readChat, sendMessage } from "../../../../../../lib/agent/chat";
import { chatActionSchema } from "../../../../../../lib/agent/schema";
import { loadTools } from "../../../../../../tools/loader/registry";
import { eventStream, readBody, route } from "../../../respond";

const LONGEST_MESSAGE = 4000;

const bodySchema = z.object({
  message: z.string().trim().min(1, "write something").max(LONGEST_MESSAGE, `keep it to ${LONGEST_MESSAGE} characters`),
  action: chatActionSchema.optional(),
  builtin: z.boolean().optional(),
  detached: z.boolean().optional(),
});

export const GET = route(async (_request, { params }) => Response.json(await readChat((await params).id, loadTools)));

export const POST = route(async (request, { params }) => {
  const { message, ...how } = await readBody(request, bodySchema);
  const registry = loadTools();
  for (const tool of registry.broken) console.warn(`A tool was not loaded. ${tool.message}`);
  return eventStream(
    await sendMessage({ projectId: (await params).id, text: message, ...how, registry, signal: request.signal }),
  );
});
