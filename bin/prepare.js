// Builds all that the package ships. npm runs this to pack it, to install it from git, and after `npm ci`.
import { existsSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import build, { bundle, root } from "./build.js";
import { buildWeb } from "./build-web.js";

/** A checkout that installs its own dependencies builds later, and only what it comes to need. @returns {boolean} */
function isBeingPacked() {
  const { npm_command: command, npm_config_local_prefix: project } = process.env;
  if (command === "pack" || command === "publish") return true;
  // From a git URL, npm runs this in a clone, on behalf of another project.
  return project !== undefined && realpathSync(project) !== realpathSync(root);
}

/** @param {string} folder @param {string[]} kept @returns {void} */
function removeOthers(folder, kept) {
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (name.endsWith(".js") && !kept.includes(join(folder, name))) rmSync(join(folder, name));
  }
}

if (isBeingPacked()) {
  // With --global, npm puts a git clone's dependencies in the wrong place, so there is nothing to build with.
  if (process.env.npm_config_global === "true" && !existsSync(join(root, "node_modules", ".package-lock.json"))) {
    console.error("npm cannot build Noxara during a global install. Run `npm pack URL`, and install the .tgz instead.");
    process.exit(1);
  }
  await build();
  removeOthers(join(root, "dist", "chunks"), await bundle());
  const handlers = readdirSync(join(root, "tools"))
    .filter((name) => /^[^.]+\.ts$/.test(name))
    .map((name) => `tools/${name}`);
  const handlerFolder = join(root, "dist", "handlers");
  removeOthers(handlerFolder, await bundle(handlers, handlerFolder));
  buildWeb(".next");
}
