import { importStream } from "../../../../../lib/projects/archive-import";
import { route } from "../../respond";

export const POST = route<unknown>(async ({ body, headers }) =>
  Response.json(await importStream(body, Number(headers.get("Content-Length")) || 0), { status: 201 }),
);
