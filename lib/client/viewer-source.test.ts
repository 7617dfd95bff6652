import { expect, it } from "vitest";
import { describeModule } from "../modules/module";
import { MODULES } from "../modules/registry";
import { workflowOf } from "../workflow/test-support";
import { finishingChain, latestPictured, livePreviewOf } from "./viewer-source";

function stepsWith(changes = {}) {
  return workflowOf().steps.map((step) => ({
    ...step,
    status: "completed",
    preview: "p.jpg",
    ...changes[step.module],
  }));
}

function previewOfExport(steps, draft?) {
  const preview = livePreviewOf(finishingChain(steps[4], steps, MODULES.map(describeModule)), draft);
  return preview && [preview.path, ...JSON.parse(preview.steps ?? "")];
}

const OUTDATED = { status: "pending", outdated: true };
const EXPORT = { module: "export", parameters: {} };

it("carries a moving slider through the later steps", () => {
  const steps = stepsWith({ stretch: { parameters: { linked: false } } });
  expect(previewOfExport(steps)).toBeUndefined();
  expect(previewOfExport(steps, { step_id: steps[3].id, parameters: { background: 0.3 } })).toEqual([
    "processed/stacked.fits",
    { module: "stretch", parameters: { linked: false, background: 0.3 } },
    EXPORT,
  ]);
});

it("previews past a disabled step, and not from an outdated stack", () => {
  const skipped = stepsWith({ stretch: { disabled: true, status: "skipped" }, export: OUTDATED });
  expect(previewOfExport(skipped)).toEqual(["processed/stacked.fits", EXPORT]);
  expect(previewOfExport(stepsWith({ stack: OUTDATED, stretch: OUTDATED, export: OUTDATED }))).toBeUndefined();
});

it("follows a run, and not the pictures left from the last one", () => {
  const steps = stepsWith({ stack: { status: "running" }, stretch: OUTDATED, export: OUTDATED });
  expect(latestPictured(steps)?.module).toBe("register");
  expect(latestPictured(stepsWith())?.module).toBe("export");
});
