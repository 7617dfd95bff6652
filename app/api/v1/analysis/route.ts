import { z } from "zod";
import { startAnalysis } from "../../../../lib/agent/analysis/analyze";
import { loadTools } from "../../../../tools/loader/registry";
import { eventStream, readBody, route } from "../respond";

export const POST = route<unknown>(async (request) => {
  const { folder_path } = await readBody(request, z.object({ folder_path: z.string() }));
  return eventStream(await startAnalysis({ folderPath: folder_path, registry: loadTools(), signal: request.signal }));
});
