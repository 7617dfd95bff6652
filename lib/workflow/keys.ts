import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { readsFrames } from "../modules/module";
import { diskPath } from "../paths";
import { absentFrames } from "./absent-frames";
import { type Modules, moduleOf, sourceOf } from "./graph";
import { inputsInUse } from "./masks/links";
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

function hash(identity: unknown): string {
  return createHash("sha256").update(JSON.stringify(identity)).digest("hex").slice(0, 24);
}

/**
 * Each step's key by its id. Equal keys mean equal outputs. A step that cannot run has none.
 *
 * The key of a step that reads images holds no path that a step writes, so its result is the same wherever it was made.
 * The key of one that reads frames does, since a list of lazy frames points at the files of the steps before it.
 */
export function computeKeys(steps: Step[], dir: string, modules: Modules): Map<string, string> {
  const keys = new Map<string, string>();
  const [withPaths, withoutPaths] = [new Map<string, string>(), new Map<string, string>()];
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
    const sources = inputsInUse(steps, step, modules).flatMap(({ port, connection }) =>
      connection ? { port: port.name, ...sourceOf(steps, connection.path, modules) } : [],
    );
    const own = [module.name, module.version, module.identity?.(parameters) ?? parameters];
    const byPath = sources.map(({ port, path, producer }) => [
      port,
      path,
      producer ? withPaths.get(producer.id) : filesAt(path),
    ]);
    const byContent = sources.map(({ port, path, producer }, index) => {
      const output = producer?.outputs.find((each) => tidyPath(each.path) === path);
      return producer ? [port, output?.name ?? path, withoutPaths.get(producer.id)] : byPath[index];
    });
    const pathKey = hash([...own, byPath, step.outputs.map(({ path }) => tidyPath(path))]);
    const key = readsFrames(module) ? pathKey : hash([...own, byContent]);
    withPaths.set(step.id, pathKey);
    withoutPaths.set(step.id, key);
    // In the first release every key held its paths. A result that carries such a key is as good as ever.
    keys.set(step.id, step.key === pathKey ? pathKey : key);
  }
  return keys;
}
