import { z } from "zod";
import { parseValue } from "../../../../../../lib/parse";
import { gatherAcquisition } from "../../../../../../lib/projects/acquisition/details";
import { route } from "../../../respond";

const querySchema = z.object({
  format: z.enum(["json", "text", "csv"]).default("json"),
  target: z.string().optional(),
});

export const GET = route(async ({ url }, { params }) => {
  const { searchParams } = new URL(url);
  const { format, target } = parseValue(querySchema, Object.fromEntries(searchParams), "The request");
  const details = await gatherAcquisition((await params).id, { target, filterIds: searchParams.getAll("filter_id") });
  if (format === "json") return Response.json(details);
  const [body, type, name] =
    format === "csv" ? [details.astrobin_csv, "csv", "astrobin.csv"] : [details.text, "plain", "acquisition.txt"];
  return new Response(body, {
    headers: {
      "Content-Type": `text/${type}; charset=utf-8`,
      "Content-Disposition": `attachment; filename="${name}"`,
      "X-Content-Type-Options": "nosniff",
    },
  });
});
