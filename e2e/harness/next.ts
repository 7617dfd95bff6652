import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createRequire } from "node:module";
import { packagePath } from "../../lib/paths";

const NEXT = createRequire(import.meta.url).resolve("next/dist/bin/next");

/** The environment without the developer's model, keys or storage. */
export function plainEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(NOXARA_|OPENAI_)|_API_KEY$/.test(name));
  return {
    ...Object.fromEntries(inherited),
    NODE_ENV: "production",
    // Set but empty, so that a .env file cannot supply them.
    NOXARA_MODEL: "",
    OPENAI_API_KEY: "",
    OPENAI_BASE_URL: "",
  };
}

export function spawnNext(args: string[], settings: Record<string, string> = {}): ChildProcessWithoutNullStreams {
  return spawn(process.execPath, [NEXT, ...args], {
    cwd: packagePath(),
    env: { ...plainEnvironment(), NOXARA_BUILD_DIR: process.env.NOXARA_BUILD_DIR ?? ".next", ...settings },
  });
}

/** Returns a function that gives all that the process has printed so far. */
export function recordOutput(child: ChildProcessWithoutNullStreams): () => string {
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output += chunk;
    });
  }
  return () => output;
}
