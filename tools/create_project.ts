import type { ToolOutput } from "../lib/agent/tool";
import { createProject } from "../lib/projects/create";
import { describeWorkflow } from "./support/project-state";

const MOST_SKIPPED = 5;

type Arguments = { folder_path: string; name?: string; template?: string; target?: string };

/** Naming a folder here is how an outside caller chooses it, so no agent in a chat is offered this tool. */
export default async function createProjectTool({
  folder_path,
  name,
  template,
  target,
}: Arguments): Promise<ToolOutput> {
  const project = await createProject({ folderPath: folder_path, name, template, target });
  const { object_name, date, equipment, file_summary, warnings, skipped } = project;
  return {
    summary: `Created ${project.id}`,
    data: {
      ...(await describeWorkflow(project.id)),
      object_name,
      date,
      equipment,
      file_summary,
      warnings,
      skipped_count: skipped.length,
      skipped: skipped.slice(0, MOST_SKIPPED),
    },
  };
}
