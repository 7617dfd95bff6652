import { defineConfig } from "vitest/config";

/** These leave no stub behind, so they can share a process, its loaded modules and its warmed-up code. */
const SHARING = ["lib/{compute,formats,frames,imaging,modules}/**/*.test.ts", "lib/agent/{builtin,review}/*.test.ts"];
/** This one tests what a process keeps. */
const APART = ["lib/formats/scratch.test.ts"];

/** These start many processes or servers. `npm run test:slow` runs them, and `npm test` all the others. */
const SLOW = [
  "lib/cli/{cluster,kills,faults,cancel}.test.ts",
  "lib/projects/{bucket-source,histories}.test.ts",
  "bench/agent-eval/eval.test.ts",
];

const TIMEOUTS = { testTimeout: 60_000, hookTimeout: 60_000 };

const QUICK_PROJECTS = [
  {
    test: {
      ...TIMEOUTS,
      name: "isolated",
      include: ["{app,bench,bin,components,lib,tools}/**/*.test.{ts,tsx}"],
      exclude: [...SHARING, ...SLOW],
    },
  },
  { test: { ...TIMEOUTS, name: "apart", include: APART } },
  { test: { ...TIMEOUTS, name: "shared", include: SHARING, exclude: APART, isolate: false } },
];

export default defineConfig({
  test: {
    globalSetup: ["bin/build.js"],
    // The default leaves a core idle, which on two cores nearly doubles the time.
    maxWorkers: "100%",
    projects: [...QUICK_PROJECTS, { test: { ...TIMEOUTS, name: "slow", include: SLOW } }],
  },
});
