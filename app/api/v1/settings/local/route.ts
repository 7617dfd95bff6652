import { findLocalServers } from "../../../../../lib/agent/models/local";
import { route } from "../../respond";

export const POST = route<unknown>(async (request) =>
  Response.json({ servers: await findLocalServers(request.signal) }),
);
