// The package's entry point. index.d.ts has its types.
import build from "./bin/build.js";

await build();
export const { analyze, analyze: analyse, processFolder: process, run, apply } = await import("./dist/library.js");
