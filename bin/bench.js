// Bundles and runs bench/NAME.ts: node bin/bench.js NAME [arguments]
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { build as bundle } from "esbuild";
import build from "./build.js";

const [name, ...rest] = process.argv.slice(2);
/** @param {string} path @returns {string} */
const inRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const outfile = inRoot(`dist/bench-${name.replaceAll("/", "-")}.js`);

await build();
await bundle({
  entryPoints: [inRoot(`bench/${name}.ts`)],
  outfile,
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
});
process.exitCode = spawnSync(process.execPath, [outfile, ...rest], { stdio: "inherit" }).status ?? 1;
