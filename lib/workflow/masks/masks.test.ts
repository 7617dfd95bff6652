import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createInlineExecutor } from "../../compute/task";
import { writeFits } from "../../formats/fits-writer";
import { readImage } from "../../formats/reader";
import { STRETCHED } from "../../modules/filters/cards";
import { MODULES } from "../../modules/registry";
import { imageOf, valueAt } from "../../modules/test-images";
import { addStep, modifyStep, moveStep, removeStep, replaceWorkflow } from "../edits";
import { producerOf } from "../graph";
import { computeKeys } from "../keys";
import { planWorkflow } from "../planner";
import { lostInTemplate, saveTemplate } from "../save-template";
import { loadTemplate } from "../templates";
import { scratchFolder, scratchStorage, workflowOf, writeFiles } from "../test-support";
import { runAside } from "../trials/run-aside";
import { validateWorkflow } from "../validate";
import { maskStep } from "./edit";

const plain = workflowOf(["calibrate", "register", "stack", "stretch", "curves", "saturation", "export"]);
const idOf = ({ steps }, module) => steps.find((step) => step.module === module).id;
const [STRETCH, CURVES, SATURATION] = ["stretch", "curves", "saturation"].map((module) => idOf(plain, module));
const masked = maskStep(plain, CURVES, { select: "stars" });
const MASK = idOf(masked, "mask");

/** Each step after the stack, with the steps that it reads. */
function flowOf({ steps }) {
  return steps
    .slice(steps.findIndex(({ module }) => module === "stack") + 1)
    .map(({ module, inputs }) => `${module}<${inputs.map(({ path }) => producerOf(steps, path)?.module ?? path)}`)
    .join(" ");
}
const warningsOf = (workflow) => validateWorkflow(workflow).map(({ message }) => message);

describe("giving a mask", () => {
  it("puts it beside the main line, and then changes that one", () => {
    expect(flowOf(masked)).toBe("stretch<stack mask<stretch curves<stretch,mask saturation<curves export<saturation");
    expect(warningsOf(masked)).toEqual([]);
    const changed = maskStep(modifyStep(masked, MASK, { disabled: true }), CURVES, { invert: true });
    expect(changed.steps).toEqual(modifyStep(masked, MASK, { parameters: { invert: true } }).steps);
  });

  it("names what is wrong", () => {
    expect(() => maskStep(plain, idOf(plain, "export"), {})).toThrow(/^mask: Export does not .* step_005 \(Curves\)/);
    expect(() => maskStep(masked, MASK, {})).toThrow("is a mask itself");
    expect(() => maskStep(plain, CURVES, { select: "moon" })).toThrow(/select: expected one of .* but got "moon"/);
  });

  it("warns of a mask that no step uses, and of a masked stretch", () => {
    expect(warningsOf(addStep(plain, { module: "mask" }))).toEqual([expect.stringContaining("no step uses it")]);
    expect(warningsOf(maskStep(plain, STRETCH, {}))).toEqual([expect.stringContaining("stays linear")]);
  });
});

describe("a mask", () => {
  it.each([
    ["null", () => maskStep(masked, CURVES, null)],
    ["its removal", () => removeStep(masked, MASK)],
    ["its removal as text", () => replaceWorkflow(masked, { steps: masked.steps.filter(({ id }) => id !== MASK) })],
  ])("leaves no trace after %s", (_, edit) => {
    expect(edit().steps).toEqual(plain.steps);
  });

  it.each([
    ["is removed", () => removeStep(masked, CURVES), "stretch<stack saturation<stretch export<saturation"],
    [
      "moves down",
      () => moveStep(masked, CURVES, { after: SATURATION }),
      "stretch<stack saturation<stretch mask<saturation curves<saturation,mask export<curves",
    ],
    [
      "moves up",
      () => moveStep(masked, CURVES, { after: idOf(plain, "stack") }),
      "mask<stack curves<stack,mask stretch<curves saturation<stretch export<saturation",
    ],
    [
      "loses the step before it",
      () => removeStep(masked, STRETCH),
      "mask<stack curves<stack,mask saturation<curves export<saturation",
    ],
    [
      "gets a crop between the two",
      () => addStep(masked, { module: "crop", after: MASK }),
      "stretch<stack crop<stretch mask<crop curves<crop,mask saturation<curves export<saturation",
    ],
    [
      "gets a step before it",
      () => addStep(masked, { module: "tonal_balance" }),
      "stretch<stack tonal_balance<stretch mask<tonal_balance curves<tonal_balance,mask saturation<curves export<saturation",
    ],
  ])("follows a step that %s", (_, edit, flow) => {
    expect(flowOf(edit())).toBe(flow);
  });

  it("stays where it was moved to itself, and cannot go after its step", () => {
    const early = moveStep(masked, MASK, { after: idOf(plain, "stack") });
    expect(flowOf(moveStep(early, CURVES, { after: SATURATION }))).toBe(
      "mask<stack stretch<stack saturation<stretch curves<saturation,mask export<curves",
    );
    expect(lostInTemplate(early)).toEqual(["Mask for Curves will be made from the picture that Curves reads."]);
    expect(() => moveStep(masked, MASK, { after: SATURATION })).toThrow("Mask for Curves cannot go after Saturation");
  });

  it("stays while another step uses it", () => {
    const shared = modifyStep(masked, SATURATION, { inputs: { mask: MASK } });
    expect(flowOf(removeStep(shared, CURVES))).toBe(
      "stretch<stack mask<stretch saturation<stretch,mask export<saturation",
    );
  });
});

it("lets a step act only within its mask, and everywhere, under its old key, once that is off", async () => {
  const dir = scratchFolder({ "raw/note.txt": "", "processed/note.txt": "" });
  writeFits(
    join(dir, "raw/grey.fits"),
    imageOf({ width: 80, height: 40 }, 1, () => 0.5),
    [STRETCHED],
  );
  const changes = { parameters: { points: "0.5,0.8" }, inputs: { image: "raw/grey.fits" } };
  const whole = modifyStep(workflowOf(["curves"]), "step_001", changes);
  const left = maskStep(whole, "step_001", { select: "shape", shapes: "polygon 0,0 50,0 50,100 0,100" });
  const off = modifyStep(left, idOf(left, "mask"), { disabled: true });
  async function sidesOf({ steps }, scratch) {
    const engine = { executor: createInlineExecutor(), signal: new AbortController().signal };
    const { image } = await readImage((await runAside({ dir, steps, endId: "step_001", scratch }, engine)).file);
    return [10, 70].map((x) => Number(valueAt(image, { x, y: 20 }).toFixed(3)));
  }
  expect([await sidesOf(left, "processed/a"), await sidesOf(off, "processed/b")]).toEqual([
    [0.8, 0.5],
    [0.8, 0.8],
  ]);
  const [before, within, without] = [whole, left, off].map(({ steps }) =>
    computeKeys(steps, dir, MODULES).get("step_001"),
  );
  expect([within === before, without === before]).toEqual([false, true]);
});

describe("in a template", () => {
  const lights = (bayer) =>
    [1, 2].map((n) => ({
      path: `l${n}.fits`,
      type: "LIGHT",
      bayer,
      planes: 1,
      filter: null,
      object: null,
      exposure: 60,
    }));
  const plan = (bayer, name = "mine") =>
    planWorkflow([{ folder: "raw/lights", lights: lights(bayer) }], lights(bayer), name);

  it("a mask comes back with its step, and is left out with it", async () => {
    scratchStorage();
    const shapes = "ellipse 50,50 70,50 50,60";
    const both = maskStep(masked, SATURATION, { select: "shape", shapes, invert: true });
    await saveTemplate(both, { title: "Mine" });
    const { steps } = plan("RGGB");
    expect(flowOf({ steps })).toBe(flowOf(both));
    expect(steps.map(({ order, parameters }) => [order, parameters])).toEqual(
      both.steps.map(({ order, parameters }) => [order, parameters]),
    );
    expect(new Set(steps.map(({ id }) => id)).size).toBe(steps.length);
    expect(flowOf(plan(null))).toBe("stretch<stack mask<stretch curves<stretch,mask export<curves");
  });

  it("a star mask in the usual plan warns until its step follows the stars, and is saved", async () => {
    scratchStorage();
    const grown = addStep(plan("RGGB", "deep-sky-colour"), { module: "curves" });
    const starless = maskStep(grown, idOf(grown, "curves"), { select: "stars" });
    expect(warningsOf(starless)).toEqual([expect.stringContaining("Move Curves after Put the stars back")]);
    const edited = moveStep(starless, idOf(grown, "curves"), { after: idOf(grown, "add_stars") });
    expect(warningsOf(edited)).toEqual([]);
    expect(flowOf(edited)).toContain("mask<add_stars curves<add_stars,mask");
    await saveTemplate(edited, { title: "Mine" });
    expect(flowOf(plan("RGGB"))).toBe(flowOf(edited));
  });

  it("a faulty mask is named", () => {
    const text = "title: Mine\nsteps:\n- {module: crop, mask: {}}\n- {module: curves, mask: {feather: 99}}";
    writeFiles(join(scratchStorage(), ".."), { "templates/mine.yml": text });
    expect(() => loadTemplate("mine")).toThrow(
      /steps\[0]\.mask: Crop takes no mask\. steps\[1]\.mask\.feather: expected/,
    );
  });
});
