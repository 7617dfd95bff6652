import { expect, it } from "vitest";
import { MODULES } from "../modules/registry";
import { addStep, modifyStep, removeStep } from "./edits";
import { inputsInUse } from "./masks/links";
import { refinish } from "./refinish";
import { workflowOf } from "./test-support";
import { validateWorkflow } from "./validate";

const modulesOf = ({ steps }) => steps.map(({ module }) => module).join(" ");
const find = ({ steps }, name) => steps.find(({ module }) => module === name);
const plain = () => workflowOf(["calibrate", "register", "stack", "crop", "stretch", "saturation", "export"]);

const linearStarless = () => addStep(plain(), { module: "add_stars" });

it("sets the stars aside and puts them back in one edit, and later controls go between", () => {
  const starless = addStep(addStep(plain(), { module: "add_stars" }), { module: "curves" });
  expect(modulesOf(starless)).toMatch(/crop separate_stars stretch curves saturation add_stars export$/);
  expect(find(starless, "add_stars").inputs.map(({ path }) => path)).toEqual([
    "processed/saturated.fits",
    "processed/stars.fits",
  ]);
  expect(validateWorkflow(starless)).toEqual([]);
  expect(() => addStep(starless, { module: "add_stars" })).toThrow(/has Put the stars back already/);
});

it("keeps steps that need stars out of the starless part, and adds each once", () => {
  const edited = ["list_stars", "reduce_stars", "denoise"].reduce(
    (each, module) => addStep(each, { module }),
    linearStarless(),
  );
  expect(modulesOf(edited)).toMatch(
    /crop denoise list_stars separate_stars stretch saturation add_stars reduce_stars export$/,
  );
  expect(validateWorkflow(edited)).toEqual([]);
});

it("removes both with the separation, and leaves a starless picture without the other", () => {
  const starless = linearStarless();
  expect(modulesOf(removeStep(starless, find(starless, "separate_stars").id))).toBe(modulesOf(plain()));
  expect(modulesOf(removeStep(starless, find(starless, "add_stars").id))).toMatch(
    /separate_stars stretch saturation export$/,
  );
});

it("reads no stars from a separation that is turned off", () => {
  const off = modifyStep(linearStarless(), find(linearStarless(), "separate_stars").id, { disabled: true });
  expect(inputsInUse(off.steps, find(off, "add_stars"), MODULES).map(({ port }) => port.name)).toEqual([
    "image",
    "mask",
  ]);
});

it("replaces the finishing, and keeps the stack's settings, the crop and the export", () => {
  const changes = {
    stack: { method: "median" },
    crop: { left: 10 },
    stretch: { background: 0.3 },
    export: { format: "png" },
  };
  const old = Object.entries(changes).reduce(
    (each, [name, parameters]) => modifyStep(each, find(each, name).id, { parameters }),
    plain(),
  );
  const renewed = refinish(old, linearStarless().steps);
  expect(modulesOf(renewed)).toBe(modulesOf(linearStarless()));
  for (const name of ["stack", "crop", "export"]) expect(find(renewed, name).parameters).toEqual(changes[name]);
  expect(find(renewed, "stretch").parameters.background).toBe(0.08);
  expect(validateWorkflow(renewed)).toEqual([]);
});
