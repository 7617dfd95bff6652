// Finds a project's damaged JSON files, and puts their last good versions back.
import { existsSync } from "node:fs";
import { copyFile, rm, stat } from "node:fs/promises";
import { z } from "zod";
import { isNoxaraError, NoxaraError } from "../errors";
import { FINGERPRINTS_FORMAT_VERSION, fingerprintsSchema } from "../frames/fingerprints";
import { NOTES_FORMAT_VERSION, notesSchema } from "../frames/sorting-notes";
import { goodCopyOf, readJsonFile, withFileLock, writeJsonFile } from "../json-file";
import { diskPath } from "../paths";
import { PROJECT_FORMAT_VERSION, projectSchema } from "../projects/schema";
import { WORKFLOW_FORMAT_VERSION, workflowSchema } from "../workflow/schema";
import { resolveInProject } from "../workflow/step-paths";
import { CHAT_FORMAT_VERSION, chatFileSchema } from "./conversation";
import { memorySchema, REVIEW_FORMAT_VERSION } from "./review/memory";

type Kind = { file: string; schema: z.ZodType; newestFormat: number; isEssential?: boolean };

const KINDS: Kind[] = [
  {
    file: "project.json",
    schema: projectSchema.partial({ id: true, name: true }),
    newestFormat: PROJECT_FORMAT_VERSION,
  },
  { file: "workflow.json", schema: workflowSchema, newestFormat: WORKFLOW_FORMAT_VERSION, isEssential: true },
  { file: "chat/messages.json", schema: chatFileSchema, newestFormat: CHAT_FORMAT_VERSION },
  { file: "review.json", schema: memorySchema, newestFormat: REVIEW_FORMAT_VERSION },
  { file: "imported.json", schema: fingerprintsSchema, newestFormat: FINGERPRINTS_FORMAT_VERSION },
  { file: "raw/sorting.json", schema: notesSchema, newestFormat: NOTES_FORMAT_VERSION },
];

export type Damage = {
  file: string;
  error: string;
  /** When the last good version was written; null if there is none. */
  good_version_at: string | null;
  /** With no good version, most files can be set aside and begun afresh. */
  can_restore: boolean;
};

export type Restored = { file: string; set_aside: string; good_version_at: string | null };

/** A file from a newer Noxara is not damaged, and is never replaced. */
async function inspect(dir: string, { file, schema, newestFormat, isEssential }: Kind): Promise<Damage | undefined> {
  const path = diskPath(dir, file);
  const error = await readJsonFile(path, schema, { newestFormat }).then(
    () => undefined,
    (thrown: unknown) => (isNoxaraError(thrown) && thrown.code === "bad_file" ? thrown.message : undefined),
  );
  if (error === undefined) return undefined;
  const good_version_at = await readJsonFile(goodCopyOf(path), schema, { newestFormat }).then(
    async () => (await stat(goodCopyOf(path))).mtime.toISOString(),
    () => null,
  );
  return { file, error, good_version_at, can_restore: good_version_at !== null || !isEssential };
}

export async function findDamage(dir: string): Promise<Damage[]> {
  return (await Promise.all(KINDS.map((kind) => inspect(dir, kind)))).flatMap((damage) => damage ?? []);
}

async function restoreFile(dir: string, kind: Kind): Promise<Restored | undefined> {
  const damage = await inspect(dir, kind);
  if (!damage?.can_restore) return undefined;
  const { file, good_version_at } = damage;
  const path = resolveInProject(dir, file);
  const set_aside = `${file}.damaged-${Date.now()}`;
  await copyFile(path, diskPath(dir, set_aside));
  if (good_version_at) await writeJsonFile(path, await readJsonFile(goodCopyOf(path), z.unknown()));
  else await rm(path);
  return { file, set_aside, good_version_at };
}

/** Sets each damaged file aside, or only the one named. Rejects if one stays damaged. */
export async function restoreProject(dir: string, only?: string): Promise<Restored[]> {
  const kinds = KINDS.filter(({ file }) => only === undefined || file === only);
  if (kinds.length === 0) {
    const names = KINDS.map(({ file }) => file).join(", ");
    throw new NoxaraError("invalid", `file: expected one of ${names}, but got ${JSON.stringify(only)}.`);
  }
  const restored: Restored[] = [];
  for (const kind of kinds.filter(({ file }) => existsSync(diskPath(dir, file)))) {
    const done = await withFileLock(diskPath(dir, kind.file), () => restoreFile(dir, kind));
    if (done) restored.push(done);
  }
  const left = (await findDamage(dir)).find(({ file }) => only === undefined || file === only);
  if (left) throw new NoxaraError("bad_file", `${left.error} Noxara has no good version of it.`);
  return restored;
}
