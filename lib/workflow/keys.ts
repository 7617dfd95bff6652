import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { diskPath } from "../paths";
import { absentFrames } from "./absent-frames";
import { bindPorts, type Modules, moduleOf, sourceOf } from "./graph";
import type { Step } from "./schema";
import { resolveInProject, tidyPath } from "./step-paths";

type FileStamp = [name: string, bytes: number, modifiedMs: number];

/** The files at or under a path, in a fixed order, without hidden ones such as .DS_Store. */
export function listInputFiles(path: string, name: string = ""): FileStamp[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return [];
  if (!stats.isDirectory()) return [[name, stats.size, Math.round(stats.mtimeMs)]];
  return readdirSync(path)
    .filter((entry) => !entry.startsWith("."))
    .sort()
    .flatMap((entry) => listInputFiles(diskPath(path, entry), `${name}/${entry}`));
}

/** Each step's key by its id. Equal keys mean equal outputs. A step that cannot run has none. */
export function computeKeys(steps: Step[], dir: string, modules: Modules): Map<string, string> {
  const keys = new Map<string, string>();
  const listings = new Map<string, FileStamp[] | null>();
  function filesAt(path: string): FileStamp[] | null | undefined {
    try {
      if (!listings.has(path)) {
        const present = listInputFiles(resolveInProject(dir, path));
        listings.set(path, present.length > 0 ? present : absentFrames(dir, path));
      }
    } catch {
      // Validation reports a path that cannot be read.
      listings.set(path, null);
    }
    return listings.get(path);
  }
  for (const step of steps) {
    const module = moduleOf(step, modules);
    const parameters = module?.parameters.safeParse(step.parameters).data;
    if (!module || !parameters) continue;
    const inputs = bindPorts(module.inputs, step.inputs).flatMap(({ port, connection }) => {
      if (!connection) return [];
      const { path, producer } = sourceOf(steps, connection.path, modules);
      return [[port.name, path, producer ? keys.get(producer.id) : filesAt(path)]];
    });
    // Paths count, because a list of lazy frames points at the files of the steps before it.
    const outputs = step.outputs.map(({ path }) => tidyPath(path));
    const identity = JSON.stringify([module.name, module.version, parameters, inputs, outputs]);
    keys.set(step.id, createHash("sha256").update(identity).digest("hex").slice(0, 24));
  }
  return keys;
}
