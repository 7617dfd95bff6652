import { openAsBlob } from "node:fs";
import { stat } from "node:fs/promises";
import { extname } from "node:path";
import { NoxaraError } from "../../../../../../../lib/errors";
import { projectDir } from "../../../../../../../lib/projects/store";
import { PROCESSED, resolveInProject } from "../../../../../../../lib/workflow/step-paths";
import { route } from "../../../../respond";

/** No type here can hold a script. Anything else is sent as plain bytes. */
const CONTENT_TYPES: Record<string, string> = {
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".png": "image/png",
  ".tif": "image/tiff",
  ".tiff": "image/tiff",
  ".fit": "image/fits",
  ".fits": "image/fits",
  ".json": "application/json",
};

export const GET = route<{ params: Promise<{ id: string; path: string[] }> }>(async (request, { params }) => {
  const { id, path: parts } = await params;
  const path = (parts[0] === PROCESSED ? parts : [PROCESSED, ...parts]).join("/");
  const file = resolveInProject(projectDir(id), path, PROCESSED);
  const stats = await stat(file).catch(() => undefined);
  if (!stats?.isFile())
    throw new NoxaraError("not_found", `The project has no file ${path}. Run the step that makes it.`);
  const version = `"${stats.size}-${stats.mtimeMs}"`;
  const headers = new Headers({
    ETag: version,
    "Cache-Control": "private, no-cache",
    "X-Content-Type-Options": "nosniff",
  });
  if (request.headers.get("If-None-Match") === version) return new Response(null, { status: 304, headers });
  headers.set("Content-Type", CONTENT_TYPES[extname(file).toLowerCase()] ?? "application/octet-stream");
  headers.set("Content-Length", String(stats.size));
  if (new URL(request.url).searchParams.get("download") === "1") {
    const name = `${id.replace(/^proj_/, "")}_${parts.filter((part) => part !== PROCESSED).join("_")}`;
    headers.set("Content-Disposition", `attachment; filename="${name.replace(/[^\w.-]+/g, "_")}"`);
  }
  return new Response(await openAsBlob(file), { headers });
});
