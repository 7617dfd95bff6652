import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { NoxaraError } from "./errors";

/** Joins a path that exists only at run time. The marker keeps the web build from tracing users' files. */
export function diskPath(...parts: string[]): string {
  return resolve(/*turbopackIgnore: true*/ ...parts);
}

function findPackageRoot(start: string): string | undefined {
  const manifest = join(/*turbopackIgnore: true*/ start, "package.json");
  if (existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).name === "noxara") return start;
  return dirname(start) === start ? undefined : findPackageRoot(dirname(start));
}

let packageRoot: string | undefined;

/** A file that ships with Noxara, such as a template, a prompt or the built engine. */
export function packagePath(...parts: string[]): string {
  // The web build fixes import.meta.url where it was built, so the launcher names the root.
  packageRoot ??=
    process.env.NOXARA_ROOT ??
    findPackageRoot(dirname(fileURLToPath(import.meta.url))) ??
    findPackageRoot(process.cwd());
  if (!packageRoot) throw new NoxaraError("failed", "Noxara cannot find its own files. Install it again.");
  return diskPath(packageRoot, ...parts);
}

/** An installed package ships its builds, may be read-only, and is replaced whole by an update. */
export function isInstalled(): boolean {
  return packagePath().split(/[\\/]/).includes("node_modules");
}

/** A path as people type it, where ~ stands for the home folder. */
export function homePath(typed: string): string {
  return diskPath(typed.replace(/^~(?=$|[\\/])/, () => homedir()));
}
