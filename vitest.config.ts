import { defineConfig } from "vitest/config";

/** These leave no stub behind, so they can share a process, its loaded modules and its warmed-up code. */
const SHARING = ["lib/{compute,formats,frames,imaging,modules}/**/*.test.ts", "lib/agent/{builtin,review}/*.test.ts"];
/** This one tests what a process keeps. */
const APART = ["lib/formats/scratch.test.ts"];

const TIMEOUTS = { testTimeout: 60_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    globalSetup: ["bin/build.js"],
    // The default leaves a core idle, which on two cores nearly doubles the time.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          ...TIMEOUTS,
          name: "isolated",
          include: ["{app,bench,bin,components,lib,tools}/**/*.test.{ts,tsx}"],
          exclude: SHARING,
        },
      },
      { test: { ...TIMEOUTS, name: "apart", include: APART } },
      { test: { ...TIMEOUTS, name: "shared", include: SHARING, exclude: APART, isolate: false } },
    ],
  },
});
