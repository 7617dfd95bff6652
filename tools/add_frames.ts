import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { homePath } from "../lib/paths";
import { addFrames } from "../lib/projects/add-frames";
import { projectOf } from "./support/steps";
import { resolveVisible } from "./support/visible-paths";

const MOST_LISTED = 5;

export default async function add({ folder_path }: { folder_path: string }, context: ToolContext): Promise<ToolOutput> {
  // A model cannot widen what it may read: any other folder must stand in the user's own message.
  const typed = homePath(folder_path);
  const folder = context.named?.includes(typed) ? typed : resolveVisible(folder_path, context);
  const { message, added, skipped, warnings } = await addFrames(projectOf(context).id, folder);
  return {
    summary: message,
    data: { added, skipped_count: skipped.length, skipped: skipped.slice(0, MOST_LISTED), warnings },
  };
}
