// For tests: the real command line, and the hashes of what it leaves.
import { type ChildProcess, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { packagePath } from "../paths";
import { listInputFiles } from "../workflow/keys";

export type Ending = { code: number | null; signal: string | null; stdout: string; stderr: string };

export const NOXARA = packagePath("bin/noxara.js");

export async function endingOf(child: ChildProcess): Promise<Ending> {
  const read = (stream: NodeJS.ReadableStream | null): Promise<string> => (stream ? text(stream) : Promise.resolve(""));
  const [stdout, stderr, [code, signal]] = await Promise.all([
    read(child.stdout),
    read(child.stderr),
    once(child, "exit"),
  ]);
  return { code, signal, stdout, stderr };
}

export function runNoxara(args: string[], env: Record<string, string> = {}): Promise<Ending> {
  return endingOf(spawn(process.execPath, [NOXARA, ...args], { env: { ...process.env, ...env } }));
}

/** By name. Caches and step keys are left out, since they hold the times of files. */
export function hashesIn(folder: string): Record<string, string> {
  const names = listInputFiles(folder).flatMap(([name]) => (/\/(reuse\.cache|key)$/.test(name) ? [] : name));
  const hashOf = (name: string): string =>
    createHash("sha256")
      .update(readFileSync(join(folder, name)))
      .digest("hex");
  return Object.fromEntries(names.map((name) => [name, hashOf(name)]));
}
