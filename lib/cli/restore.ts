import { restoreProject } from "../agent/recovery";
import { projectDir } from "../projects/store";
import { EXIT, print, printJson } from "./output";

export async function restore(id: string, options: { json?: boolean }): Promise<number> {
  const restored = await restoreProject(projectDir(id));
  if (options.json) printJson({ restored });
  else if (restored.length === 0) print("No file of this project is damaged.");
  else {
    for (const { file, set_aside, good_version_at } of restored) {
      const outcome = good_version_at ? `is back as it was at ${good_version_at}` : "starts afresh";
      print(`${file} ${outcome}. The damaged file is kept as ${set_aside}.`);
    }
  }
  return EXIT.success;
}
