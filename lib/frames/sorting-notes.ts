// An import flattens folders, so what was learnt from their names, and from the pixels, is kept beside the frames.
import { existsSync, statSync } from "node:fs";
import { relative, sep } from "node:path";
import { z } from "zod";
import { readJsonFile, writeJsonFile } from "../json-file";
import { diskPath } from "../paths";
import type { FrameInfo } from "./frame";
import { groupBy, isLucky } from "./grouping";

export const NOTES_FORMAT_VERSION = 1;
/** The deepest frame is raw/lights/GROUP/NAME. */
const DEEPEST = 3;

const factsSchema = z.object({
  type: z.enum(["LIGHT", "DARK", "FLAT", "BIAS", "DARKFLAT"]),
  type_source: z.enum(["header", "path", "pixels", "user", "default"]),
  exposure: z.number().nullable(),
  temperature: z.number().nullable(),
  gain: z.number().nullable(),
  binning: z.number().nullable(),
  filter: z.string().nullable(),
  bayer: z.enum(["RGGB", "BGGR", "GRBG", "GBRG"]).nullable(),
  bayer_source: z.literal("pixels").optional(),
  object: z.string().nullish(),
  stack: z.object({ target: z.string(), filter: z.string().nullable() }).optional(),
  solar_system: z.boolean().optional(),
  master: z.boolean().optional(),
  calibrated: z.string().optional(),
});
export type Facts = z.infer<typeof factsSchema>;

export const notesSchema = z.looseObject({
  format_version: z.number().default(NOTES_FORMAT_VERSION),
  /** `files` are paths from the raw folder, with forward slashes. */
  sets: z.array(z.looseObject({ facts: factsSchema, files: z.array(z.string()) })),
});

let cached: { identity: string; notes: Promise<Map<string, Facts>> } | undefined;

async function readNotes(raw: string): Promise<Map<string, Facts>> {
  const path = diskPath(raw, "sorting.json");
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return new Map();
  const identity = `${path} ${stats.ino} ${stats.size} ${stats.mtimeMs}`;
  if (cached?.identity !== identity) {
    const notes = readJsonFile(path, notesSchema, { newestFormat: NOTES_FORMAT_VERSION }).then(
      ({ sets }) => new Map(sets.flatMap(({ facts, files }) => files.map((file) => [file, facts] as const))),
    );
    cached = { identity, notes };
  }
  return cached.notes;
}

/** What the import knew of a frame, if it lies in a project. */
export async function noteOn(path: string): Promise<Facts | undefined> {
  const parts = path.split(sep);
  const end = parts.lastIndexOf("raw", -3) + 1;
  if (end === 0 || parts.length - end > DEEPEST) return undefined;
  return (await readNotes(parts.slice(0, end).join(sep))).get(parts.slice(end).join("/"));
}

function nameIn(raw: string, path: string): string {
  return relative(raw, path).split(sep).join("/");
}

/** Adds frames, by their paths in the project at `dir`. */
export async function addNotes(dir: string, frames: FrameInfo[]): Promise<void> {
  const raw = diskPath(dir, "raw");
  const notes = new Map(await readNotes(raw));
  for (const frame of frames) {
    // Any other object comes from the header, which stays with the frame.
    const object = isLucky(frame) ? frame.object : undefined;
    notes.set(nameIn(raw, frame.path), factsSchema.parse({ ...frame, object }));
  }
  await writeNotes(raw, notes);
}

export async function dropNotes(dir: string, paths: string[]): Promise<void> {
  const raw = diskPath(dir, "raw");
  const notes = new Map(await readNotes(raw));
  for (const path of paths) notes.delete(nameIn(raw, path));
  await writeNotes(raw, notes);
}

async function writeNotes(raw: string, notes: Map<string, Facts>): Promise<void> {
  const sets = groupBy([...notes], ([, facts]) => facts).map((set) => ({
    facts: set[0][1],
    files: set.map(([file]) => file),
  }));
  const path = diskPath(raw, "sorting.json");
  const stored = existsSync(path) ? await readJsonFile(path, notesSchema) : {};
  await writeJsonFile(path, { ...stored, format_version: NOTES_FORMAT_VERSION, sets }, { keepCopy: true });
}
