// Node 20 cannot import TypeScript, so a handler is bundled when it is first called and again when a source changes.
import { createHash, randomUUID } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, parse } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import type { ToolContext } from "../../lib/agent/tool";
import { messageOf, NoxaraError } from "../../lib/errors";
import { readJsonFile, writeJsonFile } from "../../lib/json-file";
import { diskPath, isInstalled, packagePath } from "../../lib/paths";

export type Handler = (args: unknown, context: ToolContext) => unknown;

/** A bundle's file name, and the stamp of each source in it. */
const manifestSchema = z.object({ bundle: z.string(), sources: z.record(z.string(), z.string()) });
type Manifest = z.infer<typeof manifestSchema>;

function digest(content: string): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? `${stats.ctimeMs}:${stats.size}` : "missing";
}

function isCurrent({ bundle, sources }: Manifest, cacheFolder: string): boolean {
  const isUnchanged = Object.entries(sources).every(([path, stamp]) => stampOf(path) === stamp);
  return isUnchanged && existsSync(diskPath(cacheFolder, bundle));
}

async function buildBundle(source: string, cacheFolder: string): Promise<Manifest> {
  const { build } = await import("esbuild");
  const sources: Manifest["sources"] = {};
  const { outputFiles } = await build({
    absWorkingDir: dirname(source),
    entryPoints: [source],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
    write: false,
    logLevel: "silent",
    plugins: [
      {
        // Stamped before it is read, a file that is saved during the build counts as changed.
        name: "stamps",
        setup: (plugin) =>
          plugin.onLoad({ filter: /./, namespace: "file" }, ({ path }) => {
            sources[path] = stampOf(path);
            return undefined;
          }),
      },
    ],
  }).catch((error: unknown) => {
    throw new NoxaraError("bad_file", `${source} does not compile. ${messageOf(error)}`);
  });
  // Node keeps a module for as long as it runs, so new code needs a new name.
  const bundle = `${parse(source).name}-${digest(outputFiles[0].text)}.mjs`;
  const temporary = diskPath(cacheFolder, `${randomUUID()}.tmp`);
  await mkdir(cacheFolder, { recursive: true });
  await writeFile(temporary, outputFiles[0].contents);
  await rename(temporary, diskPath(cacheFolder, bundle));
  return { bundle, sources };
}

async function currentBundle(source: string, cacheFolder: string): Promise<string> {
  const manifestPath = diskPath(cacheFolder, `${parse(source).name}-${digest(source)}.json`);
  const known = await readJsonFile(manifestPath, manifestSchema).catch(() => undefined);
  if (known && isCurrent(known, cacheFolder)) return known.bundle;
  const built = await buildBundle(source, cacheFolder);
  await writeJsonFile(manifestPath, built, { durable: false });
  if (known && known.bundle !== built.bundle) await rm(diskPath(cacheFolder, known.bundle), { force: true });
  return built.bundle;
}

/** An installed package may be read-only, so it comes with its own tools bundled. */
function shippedBundle(source: string): string | undefined {
  if (!isInstalled() || dirname(source) !== packagePath("tools")) return undefined;
  const path = packagePath("dist", "handlers", `${parse(source).name}.js`);
  return existsSync(path) ? path : undefined;
}

/** Packages are resolved from `cacheFolder`, so it must lie beside or below Noxara's node_modules. */
export async function loadHandler(source: string, cacheFolder: string): Promise<Handler> {
  const path = shippedBundle(source) ?? diskPath(cacheFolder, await currentBundle(source, cacheFolder));
  const url = pathToFileURL(path).href;
  const { default: handler } = await import(
    /* webpackIgnore: true */ /* turbopackIgnore: true */ /* @vite-ignore */ url
  );
  if (typeof handler === "function") return handler;
  throw new NoxaraError("bad_file", `${source} must export its handler as the default function.`);
}
