import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isNoxaraError } from "../errors";
import { MODULES } from "../modules/registry";
import { addStep, modifyStep, moveStep, removeStep, replaceWorkflow } from "./edits";
import { HAND_WRITTEN, workflowOf } from "./test-support";
import { fieldProblems, validateWorkflow } from "./validate";

const wiring = ({ steps }) => steps.map((step) => `${step.module}: ${step.inputs[0]?.path} > ${step.outputs[0].path}`);
const withStep = (changes) => ({
  ...HAND_WRITTEN,
  steps: [HAND_WRITTEN.steps[0], { ...HAND_WRITTEN.steps[1], ...changes }],
});

describe("adding and removing", () => {
  it.each([1, 2, 3, 4, 5])("puts step %i back where it was removed from", (number) => {
    const whole = workflowOf();
    const { id, module } = whole.steps[number - 1];
    const restored = addStep(removeStep(whole, id), { module });
    expect(wiring(restored)).toEqual(wiring(whole));
    expect(validateWorkflow(restored)).toEqual([]);
  });

  it("chains a second stretch, and sets a second export beside the first", () => {
    expect(wiring(addStep(addStep(workflowOf(), { module: "stretch" }), { module: "export" })).slice(3)).toEqual([
      "stretch: processed/stacked.fits > processed/stretched.fits",
      "stretch: processed/stretched.fits > processed/stretched_2.fits",
      "export: processed/stretched_2.fits > processed/final.jpg",
      "export: processed/stretched_2.fits > processed/final_2.jpg",
    ]);
  });

  it("refuses a place where the step cannot get its input", () => {
    expect(() => addStep(workflowOf(), { module: "stretch", after: "step_001" })).toThrow(/needs a stacked image/);
  });

  it("lists the modules when given an unknown one", () => {
    expect(() => addStep(workflowOf(), { module: "blur" })).toThrow(/module: expected one of calibrate.*got "blur"/);
  });
});

describe("modifying", () => {
  it("merges parameters, and restores a default on null", () => {
    const set = modifyStep(workflowOf(), "step_003", { parameters: { sigma: 2, method: "median" } });
    expect(modifyStep(set, "step_003", { parameters: { sigma: null } }).steps[2].parameters).toEqual({
      method: "median",
    });
  });

  it("names the field, what was expected and what came", () => {
    const change = (parameters) => () => modifyStep(workflowOf(), "step_003", { parameters });
    expect(change({ sigma: 99 })).toThrow("sigma: expected a number from 1 to 10, but got 99");
    expect(change({ kappa: 2 })).toThrow(/expected one of method, sigma.*got "kappa"/);
  });

  it("gives an export the extension of its format", () => {
    const { steps } = modifyStep(workflowOf(), "step_005", { parameters: { format: "png" } });
    expect(steps[4].outputs[0].path).toBe("processed/final.png");
  });

  it("warns when register is turned off, and objects when stack is", () => {
    const problemsWithout = (id) => validateWorkflow(modifyStep(workflowOf(), id, { disabled: true }));
    expect(problemsWithout("step_002")).toMatchObject([
      { severity: "warning", message: expect.stringContaining("unaligned") },
    ]);
    expect(problemsWithout("step_003")).toMatchObject([{ severity: "error", step_id: "step_004" }]);
  });
});

describe("moving", () => {
  it("rewires around the step", () => {
    const moved = moveStep(addStep(workflowOf(), { module: "stretch" }), "step_006", { after: "step_003" });
    expect(wiring(moved).slice(3)).toEqual([
      "stretch: processed/stacked.fits > processed/stretched_2.fits",
      "stretch: processed/stretched_2.fits > processed/stretched.fits",
      "export: processed/stretched.fits > processed/final.jpg",
    ]);
  });

  it.each([
    ["step_003", null],
    ["step_001", "step_003"],
    ["step_004", "step_001"],
  ])("refuses to put %s after %s", (id, after) => {
    expect(() => moveStep(workflowOf(), id, { after })).toThrow(/cannot go/);
  });
});

describe("replacing", () => {
  it("takes a hand-written workflow, and warns that it is unaligned", () => {
    const workflow = replaceWorkflow(workflowOf(), HAND_WRITTEN);
    expect(workflow.steps).toEqual(HAND_WRITTEN.steps);
    expect(validateWorkflow(workflow).map(({ message }) => message)).toEqual([expect.stringContaining("unaligned")]);
  });

  it.each(["raw/lights/a.fits", "processed/../raw/a.fits", "/a.fits", "..\\a.fits", "processed/steps/x/a.fits"])(
    "refuses the output %s",
    (path) => {
      const json = withStep({ outputs: [{ name: "stacked", path, type: "file" }] });
      expect(() => replaceWorkflow(workflowOf(), json)).toThrow(/output stacked: expected/);
    },
  );

  it("refuses a repeated id, an outside input and a newer format", () => {
    const replace = (json) => () => replaceWorkflow(workflowOf(), json);
    expect(replace(withStep({ id: "step_001" }))).toThrow(/no other step/);
    expect(replace(withStep({ inputs: [{ name: "a", path: "../other", type: "folder" }] }))).toThrow(
      /inside the project/,
    );
    expect(replace({ format_version: 9 })).toThrow(/format_version 9/);
  });
});

it("keeps ids and paths sound through any series of edits", () => {
  const edit = fc.tuple(fc.nat(2), fc.nat(20), fc.nat(20));
  const property = fc.property(fc.array(edit, { maxLength: 10 }), (edits) => {
    let workflow = workflowOf();
    for (const [kind, a, b] of edits) {
      const idAt = (index) => workflow.steps[index % workflow.steps.length]?.id ?? "none";
      try {
        if (kind === 0) workflow = addStep(workflow, { module: MODULES[a % MODULES.length].name });
        else workflow = kind === 1 ? removeStep(workflow, idAt(a)) : moveStep(workflow, idAt(a), { after: idAt(b) });
      } catch (error) {
        if (!isNoxaraError(error)) throw error;
      }
      expect(fieldProblems(workflow.steps, MODULES)).toEqual([]);
      expect(() => validateWorkflow(workflow)).not.toThrow();
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
