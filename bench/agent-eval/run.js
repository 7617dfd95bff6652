// Node 20 cannot import TypeScript, so the evaluation is bundled first.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import buildEngine from "../../bin/build.js";

const bundle = new URL("../../dist/bench/agent-eval.js", import.meta.url);
await buildEngine();
await build({
  entryPoints: [fileURLToPath(new URL("main.ts", import.meta.url))],
  outfile: fileURLToPath(bundle),
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
});
await import(bundle.href);
