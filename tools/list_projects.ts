import type { ToolOutput } from "../lib/agent/tool";
import { countOf } from "../lib/agent/wording";
import { overviewOf } from "../lib/projects/overview";
import { listProjects } from "../lib/projects/store";

export default async function listProjectsTool(): Promise<ToolOutput> {
  const overviews = await Promise.all((await listProjects()).map(overviewOf));
  const projects = overviews.map(({ id, name, object_name, date, file_summary, status, error }) => {
    return { project_id: id, name, object_name, date, lights: file_summary.lights, status, error };
  });
  return { summary: `Found ${countOf(projects.length, "project")}`, data: { projects } };
}
