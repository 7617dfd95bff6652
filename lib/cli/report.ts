import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { reportPage } from "../../components/report/report-page";
import { diskPath } from "../paths";
import { gatherReport } from "../projects/report";
import { projectDir } from "../projects/store";
import { resolveInProject } from "../workflow/step-paths";
import { EXIT, print, printJson, UsageError } from "./output";

export async function report(id: string, options: { json?: boolean; out?: string }): Promise<number> {
  const path = options.out === undefined ? resolveInProject(projectDir(id), "report.html") : diskPath(options.out);
  // A slip of the hand must not replace a frame.
  if (!/^\.html?$/i.test(extname(path))) {
    throw new UsageError(`--out: expected a file name that ends in .html, but got ${JSON.stringify(options.out)}.`);
  }
  await writeFile(path, reportPage(await gatherReport(id)));
  if (options.json) printJson({ project_id: id, report: path });
  else print(path);
  return EXIT.success;
}
