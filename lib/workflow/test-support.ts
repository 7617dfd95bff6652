// Scratch projects for the tests of this and the higher layers.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { addStep } from "./edits";
import { type Workflow, workflowSchema } from "./schema";

/** As a person would write it: no register step, no optional fields, and an input named after what it reads. */
export const HAND_WRITTEN = {
  id: "wf_1",
  project_id: "proj_m42",
  status: "ready",
  steps: [
    {
      id: "step_001",
      order: 1,
      module: "calibrate",
      name: "Calibrate",
      status: "pending",
      inputs: [
        { name: "lights", path: "raw/lights", type: "folder" },
        { name: "darks", path: "raw/darks", type: "folder" },
      ],
      outputs: [{ name: "calibrated", path: "processed/calibrated", type: "folder" }],
      parameters: { master_dark_method: "median", sigma_clip: 3.0 },
    },
    {
      id: "step_002",
      order: 2,
      module: "stack",
      name: "Stack",
      status: "pending",
      inputs: [{ name: "calibrated", path: "processed/calibrated", type: "folder" }],
      outputs: [{ name: "stacked", path: "processed/stacked.fits", type: "file" }],
      parameters: { method: "sigma_clip", sigma: 3.0, iterations: 2 },
    },
  ],
};

/** A folder that lasts for one test. What is not a string is written as JSON. */
export function scratchFolder(files: Record<string, unknown> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "noxara-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder: string, files: Record<string, unknown>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
}

/** Points NOXARA_STORAGE at an empty folder for one test, and returns its projects folder. */
export function scratchStorage(): string {
  const storage = scratchFolder();
  vi.stubEnv("NOXARA_STORAGE", storage);
  onTestFinished(() => void vi.unstubAllEnvs());
  return join(storage, "projects");
}

export function workflowOf(modules: string[] = ["calibrate", "register", "stack", "stretch", "export"]): Workflow {
  const empty = workflowSchema.parse({ id: "wf_1", project_id: "proj_test", steps: [] });
  return modules.reduce((workflow, module) => addStep(workflow, { module }), empty);
}
