import { startEngine } from "./engine";
import { checkChoice, tell } from "./output";
import { localSource } from "./source";

export async function processFolder(
  folder: string,
  options: { json?: boolean; template?: string; target?: string; until?: string },
): Promise<number> {
  // The threads start up while the rest loads and the folder is read.
  const engine = startEngine();
  const [{ createProject }, { listTemplates }, { MODULES }, { runProject }] = await Promise.all([
    import("../projects/create"),
    import("../workflow/templates"),
    import("../modules/registry"),
    import("./run-project"),
  ]);
  const { templates, broken } = listTemplates();
  // A broken template passes here, so that planning can name its fault.
  checkChoice(
    "--template",
    options.template,
    [...templates, ...broken].map(({ name }) => name),
  );
  checkChoice(
    "--until",
    options.until,
    MODULES.map(({ name }) => name),
  );
  const project = await createProject({
    folderPath: await localSource(folder, engine.controller.signal),
    template: options.template,
    target: options.target,
  });
  tell(`Created ${project.id}`);
  for (const { reason } of project.skipped) tell(`skipped: ${reason}`);
  for (const warning of project.warnings ?? []) tell(`warning: ${warning}`);
  return runProject(project, engine, { json: options.json, until: options.until });
}
