import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{app,bench,bin,components,lib,tools}/**/*.test.{ts,tsx}"],
    globalSetup: ["bin/build.js"],
    // The default leaves a core idle, which on two cores nearly doubles the time.
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
