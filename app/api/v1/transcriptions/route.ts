import { transcribe } from "../../../../lib/agent/voice/transcribe";
import { readBytes, route } from "../respond";

export const POST = route<unknown>(async (request) =>
  Response.json({ text: await transcribe(await readBytes(request), request.signal) }),
);
