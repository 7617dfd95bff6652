import { open, readFile } from "node:fs/promises";
import { basename } from "node:path";
import { NoxaraError } from "../errors";
import { fileError, systemCodeOf } from "../file-error";
import { writeJsonFile } from "../json-file";
import { MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { computeKeys } from "../workflow/keys";
import { takenOffline } from "../workflow/online";
import { judgeStep } from "../workflow/records";
import type { Workflow } from "../workflow/schema";
import { fileUrl } from "../workflow/status";
import { checkRoom, checkSize } from "./archive-limits";
import { unpackProject } from "./archive-unpack";
import { vetProject } from "./archive-vetting";
import { inScratchFolder, publish } from "./create";
import { idStem } from "./describe";
import type { Project } from "./schema";
import { listProjects, projectDir } from "./store";

/** Any other id is made afresh, since it could be unfit for a folder or an address, or be the name of a route. */
const USUAL_ID = /^proj_[\w-]{1,100}$/;
/** How much of an upload arrives between two looks at the free disk. */
const ROOM_CHECK_BYTES = 64e6;

/** A zip made by hand rounds the frames' times, and the steps that read them are then no longer up to date. */
function rejudged(workflow: Workflow, dir: string): Workflow {
  // Whoever made the zip cannot consent for this computer.
  const offline = workflow.steps.map(takenOffline);
  const keys = computeKeys(offline, dir, MODULES);
  const steps = offline.map((step) => (step.status === "completed" ? judgeStep(step, keys.get(step.id)) : step));
  const isStale = workflow.status === "completed" && steps.some(({ outdated }) => outdated);
  return { ...workflow, steps, status: isStale ? "ready" : workflow.status };
}

/** The chat holds the addresses of its pictures, and those hold the project's id. */
async function repointChat(id: string, formerId: string): Promise<void> {
  const path = diskPath(projectDir(id), "chat", "messages.json");
  const text = await readFile(path, "utf8");
  await writeJsonFile(path, JSON.parse(text.replaceAll(fileUrl(formerId, ""), fileUrl(id, ""))));
}

/** A copy beside its original must be told from it. */
async function distinctName(name: string): Promise<string> {
  const taken = new Set((await listProjects()).map((project) => project.name));
  const stem = name.replace(/ \(imported( \d+)?\)$/, "");
  let free = name;
  for (let copy = 1; taken.has(free); copy++) free = `${stem} (imported${copy > 1 ? ` ${copy}` : ""})`;
  return free;
}

/** Makes a new project of a zip, under a free id. A failure leaves nothing behind. */
export function importArchive(path: string, label: string = basename(path)): Promise<Project> {
  return inScratchFolder("import", async (scratch) => {
    const folder = await unpackProject({ path, label }, scratch);
    const { project: stored, workflow } = await vetProject(scratch, label);
    const formerId = folder || (stored.id ?? workflow.project_id);
    const name = stored.name ?? formerId;
    const id = USUAL_ID.test(formerId) ? formerId : idStem(name, stored.date);
    const project = await publish(
      scratch,
      { ...stored, id, name: await distinctName(name) },
      rejudged(workflow, scratch),
    );
    // A chat that is missing or damaged is no reason to fail an import that is complete.
    if (project.id !== formerId) await repointChat(project.id, formerId).catch(() => {});
    return project;
  });
}

async function receive(body: ReadableStream<Uint8Array> | null, path: string, label: string): Promise<void> {
  const reader = body?.getReader();
  const file = await open(path, "wx");
  let [bytes, cleared] = [0, 0];
  try {
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
      bytes += next.value.length;
      checkSize(bytes, label);
      if (bytes > cleared) {
        await checkRoom(ROOM_CHECK_BYTES, label);
        cleared = bytes + ROOM_CHECK_BYTES;
      }
      await file.writeFile(next.value);
    }
  } catch (error) {
    if (systemCodeOf(error) !== "ECONNRESET") throw fileError(error, label);
    throw new NoxaraError("cancelled", `${label} did not arrive whole. Send it again.`);
  } finally {
    await file.close();
  }
}

/** A zip's table of entries is at its end, so it waits on disk until all has come. `bytes` is its announced size. */
export async function importStream(body: ReadableStream<Uint8Array> | null, bytes: number = 0): Promise<Project> {
  const label = "The archive";
  checkSize(bytes, label);
  await checkRoom(2 * bytes, label);
  return inScratchFolder("upload", async (scratch) => {
    const path = diskPath(scratch, "project.zip");
    await receive(body, path, label);
    return importArchive(path, label);
  });
}
