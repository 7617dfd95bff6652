// Builds all that the package ships. npm runs this to pack it, to install it from git, and after `npm ci`.
import { readdirSync, realpathSync, rmSync } from "node:fs";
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
  await build();
  removeOthers(join(root, "dist", "chunks"), await bundle());
  const handlers = readdirSync(join(root, "tools"))
    .filter((name) => /^[^.]+\.ts$/.test(name))
    .map((name) => `tools/${name}`);
  const handlerFolder = join(root, "dist", "handlers");
  removeOthers(handlerFolder, await bundle(handlers, handlerFolder));
  buildWeb(".next");
}
