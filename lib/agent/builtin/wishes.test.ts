import { describe, expect, it } from "vitest";
import { readPhrases } from "../../../training/chat/phrase-files";
import { describeModule } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { packagePath } from "../../paths";
import { projectSchema } from "../../projects/schema";
import { loadTemplate } from "../../workflow/templates";
import { workflowOf } from "../../workflow/test-support";
import { applyCure, findCure, parseCure } from "../knowledge/cures";
import { loadCraft, loadUnavailable, loadWishes } from "../knowledge/entries";
import { allMeanings } from "./meanings/all";
import { understand } from "./understand";
import { loadModel, SEVERAL } from "./understanding/network";

const modules = MODULES.map(describeModule);
const CHOSEN = {
  stretch: { subject: 0.8, faint: 0.3 },
  hdr: { amount: 0.1 },
  denoise: { amount: 0.8 },
  saturation: { amount: 1.2 },
  add_stars: { strength: 1 },
};

function finished(changes = {}) {
  const planned = loadTemplate("deep-sky-colour").steps;
  const workflow = workflowOf(planned.map(({ module }) => module));
  const steps = workflow.steps.map((step) => ({
    ...step,
    status: "completed",
    parameters: { ...planned.find(({ module }) => module === step.module).parameters, ...changes[step.module] },
    decisions: Object.entries(CHOSEN[step.module] ?? {}).map(([parameter, value]) => ({
      parameter,
      value,
      reason: "Measured.",
      evidence: {},
    })),
    metrics: step.module === "stack" ? { width_px: 2000, height_px: 1000 } : {},
  }));
  return {
    project: projectSchema.parse({ id: "p", name: "P" }),
    workflow: { ...workflow, steps, status: "completed" },
    modules,
  };
}

function editsOf(text, situation = finished(), memory = {}) {
  const { actions = [] } = understand(text, situation, memory);
  const words = ({ kind, step, module, settings = [], rule, frames, folder }) => [
    kind,
    step?.module ?? module?.name,
    ...settings.map(({ parameter, value }) => `${parameter.name}=${value}`),
    rule && JSON.stringify(rule),
    frames,
    folder,
  ];
  return actions.map((action) => words(action).filter(Boolean).join(" ")).join("; ");
}

describe("the entries and the model", () => {
  it("have the same meanings, each with phrases", () => {
    const names = Object.keys(allMeanings());
    expect(loadModel().meanings.toSorted()).toEqual([...names, SEVERAL].toSorted());
    const written = new Set(readPhrases(packagePath("training", "chat", "phrases")).map(({ meaning }) => meaning));
    expect(names.filter((name) => !written.has(name))).toEqual([]);
  });

  it("name only modules and settings that exist", () => {
    const { wishes, usual } = loadWishes();
    const cures = [...Object.values(wishes).flatMap(({ cures, about }) => [...cures, ...about]), ...Object.keys(usual)];
    expect(cures.filter((cure) => parseCure(cure, modules).some(({ module }) => !module))).toEqual([]);
    const steps = Object.values(loadCraft()).flatMap(({ step }) => step ?? []);
    expect(steps.filter((step) => !modules.some(({ name }) => name === step))).toEqual([]);
  });

  it("offer only buttons that are understood", () => {
    const entries = [...Object.values(loadWishes().wishes), ...Object.values(loadUnavailable())];
    const buttons = [...entries.flatMap(({ instead }) => instead), ...modules.flatMap(({ example }) => example ?? [])];
    expect(buttons.filter((text) => understand(text, finished()).answer?.isUnsure)).toEqual([]);
  });

  it("come to an end with every cure, through valid values", () => {
    for (const [name, { cures }] of Object.entries(loadWishes().wishes)) {
      let situation = finished();
      for (
        let turn = 0, actions = findCure(cures, situation);
        actions.length > 0;
        actions = findCure(cures, situation)
      ) {
        situation = { ...situation, workflow: applyCure(situation.workflow, actions, "") };
        expect(++turn, name).toBeLessThan(80);
      }
      for (const step of situation.workflow.steps)
        expect(
          MODULES.find((module) => module.name === step.module).parameters.safeParse(step.parameters).success,
          name,
        ).toBe(true);
    }
  });
});

it.each([
  ["the centre is burnt out", "set hdr amount=0.45"],
  ["it all looks waxy", "set denoise amount=0.6"],
  ["the stars are a bit too big", "set add_stars strength=0.89"],
  ["darken the sky", "set stretch background=0.06 faint=0.3 subject=0.8"],
  ["put the stars back at 40%", "set add_stars strength=0.4"],
  ["turn the blue towards teal", "add color_mixer blue_hue=-40"],
  ["the sky has a purple cast", "add warmth tint=-0.25 spare_sky=false"],
  ["remove the background", "set background method=spline"],
  ["crop 100 pixels off the left and top", "set crop left=5 top=10"],
  ["crop it to 1920x1080 shape", "set crop aspect=16:9"],
  ["rotate it 90 degrees anticlockwise", "set crop rotate=-90"],
  ["resize it to 50%", "add resize long_side=1000"],
  ["also give me a tiff", "add export format=tiff"],
  ["less noise, and crop it square", "set denoise amount=1; set crop aspect=1:1"],
  ["reject subs with FWHM above 4.5", 'leave_out_by_rule {"by":"fwhm","limit":4.5}'],
  ["drop frames with eccentricity over 0.6", 'leave_out_by_rule {"by":"roundness","limit":0.8}'],
  ["keep the best 80% of the frames", 'leave_out_by_rule {"by":"fwhm","keep":0.8}'],
  ["drop everything after frame 8", "leave_out after 8"],
  ["stack on the comet", "set stack comet=always"],
  ["stitch my panels into a mosaic", "set register mosaic=always"],
  ["the comet has lost its green", "set remove_green amount=0"],
  ["drop the last three frames", "leave_out last 3"],
  ['add the flats in "D:\\astro\\flats 2"', "add_frames D:\\astro\\flats 2"],
])("reads %j", (text, edits) => expect(editsOf(text)).toBe(edits));

it("turns a solved picture and crops to an object by its number, and tells why not where it is unsolved", () => {
  const solvedAs = (solved) => {
    const situation = finished();
    situation.workflow.steps.find(({ module }) => module === "solve").metrics = { solved };
    return situation;
  };
  expect(editsOf("put north at the top", solvedAs(true))).toBe("set crop north_up=true");
  expect(editsOf("crop to M 32", solvedAs(true))).toBe("set crop object=M 32");
  expect(understand("label the galaxies", solvedAs(false)).answer.text).toContain("place on the sky");
});

it("goes on to the next cure when one is spent", () => {
  expect(editsOf("Recover the bright core", finished({ hdr: { amount: 1 } }))).toBe("set stretch subject=0.72");
});

it("takes the next message for the reply to its question", () => {
  const { answer } = understand("rotate the picture", finished());
  expect(answer.text).toContain("how many degrees");
  expect(editsOf("45", finished(), { awaits: answer.awaits, outcome: "asked" })).toBe("set crop rotate=45");
});

it("answers a question about a fault with its figures and a button, and says what it cannot do", () => {
  const { answer } = understand("why is it so dark?", finished());
  expect(answer).toMatchObject({
    text: expect.stringContaining("**0.08**"),
    suggestions: ["Make the picture brighter"],
  });
  expect(understand("add a watermark", finished()).answer.text).toContain("cannot");
});
