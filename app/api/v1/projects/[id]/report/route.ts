import { reportPage } from "../../../../../../components/report/report-page";
import { gatherReport } from "../../../../../../lib/projects/report";
import { route } from "../../../respond";

export const GET = route(async ({ url }, { params }) => {
  const { id } = await params;
  const { searchParams } = new URL(url);
  const disposition = searchParams.get("download") === "1" ? "attachment" : "inline";
  const name = `${id.replace(/^proj_/, "").replace(/[^\w.-]+/g, "_")}_report.html`;
  return new Response(reportPage(await gatherReport(id), { night: searchParams.get("night") === "1" }), {
    headers: {
      "Content-Type": "text/html; charset=utf-8",
      "Content-Disposition": `${disposition}; filename="${name}"`,
      "Cache-Control": "no-store",
    },
  });
});
