import { stopTurns } from "../../../../../../../lib/agent/chat";
import { route } from "../../../../respond";

export const POST = route(async (_request, { params }) => {
  await stopTurns((await params).id);
  return Response.json({ stopped: true });
});
