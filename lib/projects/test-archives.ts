// For tests: zips of any content, and what a folder holds.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { TextReader, Uint8ArrayWriter, ZipWriter, type ZipWriterAddDataOptions } from "@zip.js/zip.js";
import { listEntries } from "./project-files";

export type TestEntry = [name: string, content: unknown, options?: ZipWriterAddDataOptions];

/** Names are written as given, even those that a zip program would mend. What is not a string is written as JSON. */
export async function zipOf(entries: TestEntry[]): Promise<Buffer> {
  const zip = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false });
  for (const [index, [name, content, options]] of entries.entries()) {
    const text = typeof content === "string" ? content : JSON.stringify(content);
    const encodeText = (_text: string, type: string): Uint8Array => Buffer.from(type === "filename" ? name : "");
    await zip.add(String(index), new TextReader(text), { useUnicodeFileNames: true, encodeText, ...options });
  }
  return Buffer.from(await zip.close());
}

/** The SHA-256 of each file under a folder, by its path. Caches and last good copies are left out. */
export async function hashesOf(folder: string): Promise<Record<string, string>> {
  const files = (await listEntries(folder)).filter(
    ({ path, stats }) => stats.isFile() && !/\.cache$|\.backup\//.test(path),
  );
  const hashOf = (path: string): string =>
    createHash("sha256")
      .update(readFileSync(join(folder, path)))
      .digest("hex");
  return Object.fromEntries(files.map(({ path }) => [path, hashOf(path)]));
}
