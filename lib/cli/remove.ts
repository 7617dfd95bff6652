import { removeFrames } from "../projects/remove-frames";
import { loadProject } from "../projects/store";
import { EXIT, print, printJson } from "./output";

async function listAdditions(id: string, json?: boolean): Promise<void> {
  const { additions = [] } = await loadProject(id);
  if (json) return printJson({ additions });
  if (additions.length === 0) print("No frames were added to this project.");
  for (const each of additions) print(`${each.id}  ${each.contents} from ${each.source}, added ${each.added_at}`);
}

export async function remove(id: string, addition: string | undefined, options: { json?: boolean }): Promise<number> {
  if (addition === undefined) await listAdditions(id, options.json);
  else {
    const result = await removeFrames(id, addition);
    if (options.json) printJson(result);
    else print(result.message);
  }
  return EXIT.success;
}
