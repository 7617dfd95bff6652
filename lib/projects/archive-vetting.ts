// What an unpacked project must pass before it is listed: nothing in it may point at this machine's other files.
import { existsSync } from "node:fs";
import { sep } from "node:path";
import { z } from "zod";
import { isNoxaraError, NoxaraError } from "../errors";
import { FRAME_SET_FILE, hasFrameSet, readFrameSet } from "../frames/frame-set";
import { readJsonFile } from "../json-file";
import { diskPath } from "../paths";
import { ABSENT_FORMAT_VERSION, ABSENT_LIST } from "../workflow/absent-frames";
import type { Workflow } from "../workflow/schema";
import { inputPathFault, outputPathFault } from "../workflow/step-paths";
import { loadWorkflow } from "../workflow/store";
import { listEntries } from "./project-files";
import { PROJECT_FORMAT_VERSION, projectSchema } from "./schema";
import { projectFile } from "./store";

const storedSchema = projectSchema.partial({ id: true, name: true });

type Vetted = { project: z.infer<typeof storedSchema>; workflow: Workflow };

function escapeIn(file: string, named: string): NoxaraError {
  const cause = `${file} names ${named} outside the project's own folders.`;
  return new NoxaraError("forbidden", `${cause} Ask for a new export of the project.`);
}

/** Lazy frames name the files that a stack and the viewer read. Their reader refuses any outside the project. */
async function vetFrameSets(dir: string): Promise<void> {
  for (const { path, stats } of await listEntries(dir)) {
    if (!stats.isDirectory() || !hasFrameSet(diskPath(dir, path))) continue;
    await readFrameSet(diskPath(dir, path)).catch((error: unknown) => {
      if (!isNoxaraError(error) || error.code !== "forbidden") throw error;
      throw escapeIn(`${path}/${FRAME_SET_FILE}`, "a file");
    });
  }
}

async function readOptional<Schema extends z.ZodType>(
  path: string,
  schema: Schema,
  newestFormat: number,
): Promise<z.output<Schema>> {
  return existsSync(path) ? readJsonFile(path, schema, { newestFormat }) : schema.parse({});
}

async function vet(dir: string): Promise<Vetted> {
  // The assistant's tools may read a project's source folder, so an archive must not get to choose one.
  const {
    source_folder: _source,
    error: _error,
    ...project
  } = await readOptional(projectFile(dir), storedSchema, PROJECT_FORMAT_VERSION);
  const workflow = await loadWorkflow(dir);
  for (const { inputs, outputs, preview } of workflow.steps) {
    const read = [...inputs.map(({ path }) => path), ...(preview ? [preview] : [])];
    const stray = read.find(inputPathFault) ?? outputs.map(({ path }) => path).find(outputPathFault);
    if (stray !== undefined) throw escapeIn("workflow.json", `the path ${JSON.stringify(stray)},`);
  }
  await readOptional(diskPath(dir, ABSENT_LIST), z.object({}), ABSENT_FORMAT_VERSION);
  await vetFrameSets(dir);
  return { project, workflow };
}

/** Messages name each file as part of `label`, since its scratch folder means nothing to the user. */
export function vetProject(dir: string, label: string): Promise<Vetted> {
  return vet(dir).catch((error: unknown) => {
    if (!isNoxaraError(error)) throw error;
    throw new NoxaraError(error.code, `${label} was not imported: ${error.message.replaceAll(dir + sep, "")}`);
  });
}
