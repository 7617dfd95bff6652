import { once } from "node:events";
import buildEngine from "../../bin/build.js";
import { recordOutput, spawnNext } from "./next";

/** Vitest's global setup: one production build for all test files. */
export default async function build(): Promise<void> {
  await buildEngine();
  if (process.env.NOXARA_E2E_URL) return;
  const child = spawnNext(["build"]);
  const output = recordOutput(child);
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error(`The app did not build:\n${output()}`);
}
