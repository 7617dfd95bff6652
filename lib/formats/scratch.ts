// Formats that cannot be read by region are decoded once, to a file that can.
import { existsSync, rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { fileError } from "../file-error";
import type { Decoded } from "./format";
import type { ImageHeader, PixelLayout } from "./image";
import { scratchPath } from "./scratch-folder";

/** Each holds a whole frame in memory. Two let one be read or written while the other is computed. */
const DECODES_AT_ONCE = 2;
const BUDGET_BYTES = 4e9;
/** The latest files stay whatever their size, since those who opened them may still be reading. */
const ALWAYS_KEPT = 32;

type Entry = { layout: Promise<PixelLayout>; file?: { path: string; bytes: number } };

/** Least recently opened first. */
const entries = new Map<string, Entry>();
const waiting: (() => void)[] = [];
let decoding = 0;
let holds = 0;
let serial = 0;

async function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (decoding < DECODES_AT_ONCE) decoding++;
  else await new Promise<void>((start) => waiting.push(start));
  try {
    return await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else decoding--;
  }
}

/** Removes the least recently opened files until the rest fit, unless a run holds them. */
export function trimScratch(budgetBytes: number = BUDGET_BYTES): void {
  if (holds > 0) return;
  const written = [...entries].flatMap(([key, { file }]) => (file ? { key, ...file } : []));
  let total = written.reduce((sum, { bytes }) => sum + bytes, 0);
  for (const { key, path, bytes } of written.slice(0, -ALWAYS_KEPT)) {
    if (total <= budgetBytes) return;
    entries.delete(key);
    rmSync(path, { force: true });
    total -= bytes;
  }
}

/** Every layout stays readable until `work` ends, and so no file is decoded twice. */
export async function holdingScratch<Result>(work: () => Promise<Result>): Promise<Result> {
  holds++;
  try {
    return await work();
  } finally {
    holds--;
    trimScratch();
  }
}

async function store(bytes: Uint8Array): Promise<string> {
  let path: string | undefined;
  try {
    path = scratchPath(`${serial++}.pixels`);
    await writeFile(path, bytes);
    return path;
  } catch (error) {
    if (path) rmSync(path, { force: true });
    throw fileError(error, "The scratch folder in NOXARA_STORAGE");
  }
}

/** `version` changes whenever the file at `source` does. */
export function decodeOnce(
  source: string,
  version: string,
  { width, height, planes }: ImageHeader,
  decode: () => Promise<Decoded>,
): Promise<PixelLayout> {
  const key = `${version} ${source}`;
  const known = entries.get(key);
  entries.delete(key);
  if (known && (!known.file || existsSync(known.file.path))) {
    entries.set(key, known);
    return known.layout;
  }
  const entry: Entry = {
    layout: inTurn(async () => {
      const { bytes, ...samples } = await decode();
      const path = await store(bytes);
      entry.file = { path, bytes: bytes.length };
      trimScratch();
      return { path, source, width, height, planes, offset: 0, ...samples };
    }),
  };
  entries.set(key, entry);
  entry.layout.catch(() => entries.delete(key));
  return entry.layout;
}
