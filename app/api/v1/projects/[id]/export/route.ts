import { z } from "zod";
import { parseValue } from "../../../../../../lib/parse";
import { streamArchive } from "../../../../../../lib/projects/archive-export";
import { planArchive } from "../../../../../../lib/projects/archive-plan";
import { route } from "../../../respond";

const querySchema = z.object({ raw: z.enum(["true", "false"]).default("true") });

export const GET = route(async ({ url, method }, { params }) => {
  const { id } = await params;
  const raw = parseValue(querySchema, Object.fromEntries(new URL(url).searchParams), "The query").raw === "true";
  const plan = await planArchive(id, { raw });
  const name = `${id.replace(/^proj_/, "").replace(/[^\w.-]+/g, "_")}${raw ? "" : "_no_raw"}.zip`;
  // Next.js answers HEAD with this handler, and would leave the stream and its open file unread.
  return new Response(method === "HEAD" ? null : streamArchive(plan), {
    headers: {
      "Content-Type": "application/zip",
      "Content-Disposition": `attachment; filename="${name}"`,
      "Cache-Control": "no-store",
    },
  });
});
