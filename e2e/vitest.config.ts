import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["e2e/**/*.test.ts"],
    exclude: ["e2e/real-models/**"],
    globalSetup: ["e2e/harness/build.ts"],
    // A run uses every core, so files that ran side by side would only slow each other.
    fileParallelism: false,
    // The files then share one browser, and load Playwright once.
    isolate: false,
    testTimeout: 180_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
