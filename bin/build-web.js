// Builds the web app, when its sources changed: node bin/build-web.js
import { spawnSync } from "node:child_process";
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { root } from "./build.js";

const SOURCE_FOLDERS = ["app", "components", "lib", "tools"];

/** Folders are listed too, since a removed file shows only in its folder's time. @returns {string[]} */
function sources() {
  const nested = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  );
  const atTop = readdirSync(root).filter((name) => /^(package(-lock)?\.json|[\w.]+\.[jt]s)$/.test(name));
  return [...SOURCE_FOLDERS, ...nested, ...atTop].filter((name) => !/\.test\.|^next-env/.test(name));
}

/** @param {string} marker @returns {boolean} */
function isStale(marker) {
  if (!existsSync(marker)) return true;
  const builtAt = statSync(marker).mtimeMs;
  return sources().some((name) => statSync(join(root, name), { throwIfNoEntry: false })?.mtimeMs > builtAt);
}

/** @param {string} folder @param {string} marker @returns {void} */
function runNextBuild(folder, marker) {
  const startedAt = new Date();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [createRequire(import.meta.url).resolve("next/dist/bin/next"), "build"],
    { cwd: root, encoding: "utf8", env: { ...process.env, NODE_ENV: "production", NOXARA_BUILD_DIR: folder } },
  );
  if (status !== 0) {
    rmSync(marker, { force: true });
    throw new Error(`The app did not build:\n${stdout}${stderr}`);
  }
  // A file that was saved during the build counts as changed.
  utimesSync(marker, startedAt, startedAt);
}

/** @param {string} path @param {(text: string) => string} change @returns {void} */
function rewrite(path, change) {
  const before = readFileSync(path, "utf8");
  const after = change(before);
  if (after !== before) writeFileSync(path, after);
}

/**
 * Turbopack loads an external package through a link named PACKAGE-HASH, and npm packs no links.
 * Under its own name the package is found wherever npm puts it.
 * @param {string} output @returns {void}
 */
function nameExternalsPlainly(output) {
  const links = join(output, "node_modules");
  if (!existsSync(links)) return;
  const aliases = readdirSync(links).flatMap((name) =>
    name.startsWith("@") ? readdirSync(join(links, name)).map((inner) => `${name}/${inner}`) : name,
  );
  const scripts = readdirSync(join(output, "server"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".js"))
    .map((name) => join(output, "server", name));
  for (const path of scripts) {
    rewrite(path, (text) => aliases.reduce((all, alias) => all.replaceAll(alias, alias.replace(/-\w+$/, "")), text));
  }
  for (const alias of aliases) unlinkSync(join(links, alias));
}

/** @param {string} folder The build's folder, relative to the root. @returns {void} */
export function buildWeb(folder) {
  const marker = resolve(root, folder, "BUILD_ID");
  if (isStale(marker)) runNextBuild(folder, marker);
  nameExternalsPlainly(resolve(root, folder));
  // The server is told where it lies, so a package need not give away where it was built.
  rewrite(resolve(root, folder, "required-server-files.json"), (text) => text.replaceAll(JSON.stringify(root), '"."'));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) buildWeb(process.env.NOXARA_BUILD_DIR || ".next");
