import { defineConfig } from "vitest/config";

/** A model that runs on one thread is slow, and so is its first installation. */
const PATIENCE_MS = 30 * 60_000;

export default defineConfig({
  test: {
    include: ["e2e/real-models/*.test.ts"],
    globalSetup: ["e2e/real-models/install.ts", "e2e/harness/build.ts"],
    fileParallelism: false,
    testTimeout: PATIENCE_MS,
    hookTimeout: PATIENCE_MS,
    expect: { poll: { timeout: 60_000 } },
  },
});
