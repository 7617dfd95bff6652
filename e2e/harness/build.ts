import buildEngine from "../../bin/build.js";
import { buildWeb } from "../../bin/build-web.js";

/** Vitest's global setup: one production build for all test files, which is also the one that gets packed. */
export default async function build(): Promise<void> {
  await buildEngine();
  process.env.NOXARA_BUILD_DIR ||= ".next";
  if (!process.env.NOXARA_E2E_URL) buildWeb(process.env.NOXARA_BUILD_DIR);
}
