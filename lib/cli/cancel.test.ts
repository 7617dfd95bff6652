import { spawn } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { saved, starField } from "../modules/test-images";
import { packagePath } from "../paths";
import { readRunState } from "../workflow/run-state";
import { cancelRun } from "../workflow/runs";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder } from "../workflow/test-support";
import { endingOf } from "./test-processes";

/** A copy of the built engine in which the search for stars never ends, and never lets its thread go. */
function engineThatHangs() {
  const root = scratchFolder();
  for (const part of ["dist", "templates", "package.json", "lib/frames/header-fields.yml"]) {
    cpSync(packagePath(part), join(root, part), {
      recursive: true,
      filter: (path) => !/dist.(tools|bench-)/.test(path),
    });
  }
  symlinkSync(packagePath("node_modules"), join(root, "node_modules"), "junction");
  for (const name of readdirSync(join(root, "dist/chunks"))) {
    const path = join(root, "dist/chunks", name);
    writeFileSync(path, readFileSync(path, "utf8").replace(/function removeStars\(.*\{/, "$& for (;;);"));
  }
  return root;
}

it.each([
  ["Ctrl-C", (child) => child.kill("SIGINT")],
  ["a cancel from another process", (_, dir) => cancelRun(dir)],
])("keeps the heartbeat of a step that never yields, refuses a second run, and stops it on %s", async (_, stop) => {
  const root = engineThatHangs();
  const dir = join(root, "projects/proj_busy");
  mkdirSync(dir, { recursive: true });
  cpSync(packagePath("lib/projects/fixtures/format-1/project.json"), join(dir, "project.json"));
  cpSync(saved(starField({ width: 80, height: 80 }, [1]).image), join(dir, "raw/a.fits"));
  const [inputs, outputs] = [[{ name: "image", path: "raw/a.fits", type: "file" }], []];
  const steps = [{ id: "busy", order: 1, module: "separate_stars", name: "Busy", inputs, outputs }];
  writeFileSync(join(dir, "workflow.json"), JSON.stringify({ id: "wf_1", project_id: "proj_busy", steps }));
  const env = { ...process.env, NOXARA_ROOT: root, NOXARA_STORAGE: root };
  const start = () => spawn(process.execPath, [join(root, "dist/cli.js"), "run", "proj_busy", "--json"], { env });

  const child = start();
  const ending = endingOf(child);
  try {
    await vi.waitFor(() => expect(readRunState(dir)?.message).toBe("Measuring the image"), 30_000);
    const { heartbeat_ms } = readRunState(dir);
    await vi.waitFor(() => expect(readRunState(dir).heartbeat_ms).toBeGreaterThan(heartbeat_ms), 30_000);
    expect(JSON.parse((await endingOf(start())).stdout).error.code).toBe("conflict");
    await stop(child, dir);
    expect(JSON.parse((await ending).stdout).status).toBe("cancelled");
  } finally {
    child.kill("SIGKILL");
  }
  expect(await loadWorkflow(dir)).toMatchObject({ status: "cancelled", steps: [{ status: "pending" }] });
  expect(readdirSync(join(dir, "processed"), { recursive: true })).toEqual(["steps"]);
});
