// Compiles the kernels to WebAssembly and bundles the Node entry points into dist/, when their sources changed.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = join(dirname(fileURLToPath(import.meta.url)), "..");
const dist = join(root, "dist");

const ENTRY_POINTS = {
  cli: "lib/cli/main.ts",
  engine: "lib/workflow/engine-main.ts",
  survey: "lib/diagnosis/survey/main.ts",
  host: "lib/workflow/execution/host-main.ts",
  library: "lib/library/main.ts",
  worker: "lib/workflow/worker-main.ts",
  pixels: "lib/workflow/pixels/main.ts",
  trial: "lib/workflow/trials/main.ts",
};

/** @param {string} output @param {string[]} folders @returns {boolean} */
function isStale(output, folders) {
  if (!existsSync(output)) return true;
  // An installed package ships its build, and its file times mean nothing.
  if (root.split(/[\\/]/).includes("node_modules")) return false;
  const builtAt = statSync(output).mtimeMs;
  return folders.some((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts") && !name.endsWith(".test.ts"))
      .some((name) => statSync(join(root, folder, name)).mtimeMs > builtAt),
  );
}

/** Another process may be loading the file. @param {string} path @param {Uint8Array} bytes @returns {void} */
function replaceFile(path, bytes) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, bytes);
  renameSync(`${path}.${process.pid}`, path);
}

/** @param {string} output @returns {Promise<void>} */
async function compileKernels(output) {
  const { default: asc } = await import("assemblyscript/asc");
  const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--use", "abort="];
  const { error, stderr } = await asc.main(
    ["lib/compute/assembly/entry.ts", "--baseDir", root, "--outFile", "kernels.wasm", ...flags],
    { writeFile: (_name, bytes) => replaceFile(output, bytes) },
  );
  if (error) throw new Error(`The kernels did not compile:\n${stderr}`);
}

/**
 * @param {import("esbuild").BuildOptions["entryPoints"]} entryPoints @param {string} outdir
 * @returns {Promise<string[]>} The files written.
 */
export async function bundle(entryPoints = ENTRY_POINTS, outdir = dist) {
  const esbuild = await import("esbuild");
  const { outputFiles } = await esbuild.build({
    absWorkingDir: root,
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    platform: "node",
    format: "esm",
    target: "node20",
    write: false,
    chunkNames: "chunks/[name]-[hash]",
    // zod and yaml are hundreds of small files, which start much faster bundled. Other packages load from disk.
    plugins: [
      {
        name: "packages",
        setup: (build) =>
          build.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
            kind === "entry-point" || /^(zod|yaml)($|\/)/.test(path) ? undefined : { external: true },
          ),
      },
      {
        // Only a namespace import lets the bundle leave out the unused three quarters of zod.
        name: "lean-zod",
        setup: (build) =>
          build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
            contents: readFileSync(path, "utf8").replace('import { z } from "zod"', 'import * as z from "zod"'),
            loader: "ts",
          })),
      },
    ],
    banner: {
      js: 'import { createRequire as __require_from } from "node:module"; const require = __require_from(import.meta.url);',
    },
  });
  const chunksFirst = outputFiles.toSorted((a, b) => b.path.length - a.path.length);
  for (const file of chunksFirst) replaceFile(file.path, file.contents);
  return outputFiles.map(({ path }) => path);
}

/** Also Vitest's global setup. @returns {Promise<void>} */
export default async function build() {
  const kernels = join(dist, "kernels.wasm");
  if (isStale(kernels, ["lib/compute/assembly"])) await compileKernels(kernels);
  if (isStale(join(dist, "cli.js"), ["lib", "tools"])) await bundle();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await build();
