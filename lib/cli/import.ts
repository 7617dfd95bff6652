import { diskPath } from "../paths";
import { importArchive } from "../projects/archive-import";
import { projectDir } from "../projects/store";
import { EXIT, print, printJson } from "./output";

export async function importProject(file: string, options: { json?: boolean }): Promise<number> {
  const { id, name } = await importArchive(diskPath(file));
  if (options.json) printJson({ project_id: id, project_dir: projectDir(id), name });
  else print(`Imported ${name} as ${id}, in ${projectDir(id)}`);
  return EXIT.success;
}
