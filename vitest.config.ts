import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{app,bench,bin,components,lib,tools}/**/*.test.{ts,tsx}"],
    globalSetup: ["bin/build.js"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
