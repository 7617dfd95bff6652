import { expect, it } from "vitest";
import { NoxaraError } from "../../errors";
import { addStep, modifyStep } from "../../workflow/edits";
import { workflowOf } from "../../workflow/test-support";
import { describeProposal } from "./change";
import { tasksForUser } from "./remedies";
import { playRounds } from "./rounds";
import { decide } from "./rules";
import { judgeChange } from "./targets";

const GOOD = {
  sky_level: 0.12,
  cast: 0.002,
  star_green: 0,
  gradient: 0.01,
  black_percent: 0,
  white_percent: 0.01,
  noise: 0.015,
  ringing: 0,
  star_fwhm_px: 3,
  eaten_percent: 2,
  subject_percent: 110,
  dust_shadows: 0,
};
const NOTHING = { undone: [], failed: [] };
const good = (changes = {}) => ({ ...GOOD, ...changes });

function adviceFor(changes, workflow = workflowOf(), barred = NOTHING) {
  const verdict = decide(workflow, good(changes), barred);
  return verdict.proposal ? describeProposal(verdict.proposal) : verdict.verdict;
}

async function play(start, results) {
  const { rounds, best, next } = await playRounds(
    { workflow: workflowOf(), quality: good(start) },
    NOTHING,
    async (workflow) => {
      const result = results.shift();
      if (result instanceof Error) throw result;
      return { workflow, quality: good(result) };
    },
  );
  return { kept: rounds.map(({ kept }) => kept), modules: best.workflow.steps.map(({ module }) => module), next };
}

it("accepts a picture that meets every target, also a grey one without stars", () => {
  expect(adviceFor({})).toBe("accept");
  expect(adviceFor({ cast: null, ringing: null, star_fwhm_px: null })).toBe("accept");
});

it.each([
  [{ gradient: 0.1, noise: 0.1 }, "background"],
  [{ cast: 0.05 }, "color_calibrate"],
  [{ star_green: 0.3 }, "color_calibrate"],
  [{ noise: 0.05 }, "denoise"],
  [{ black_percent: 3 }, "crop"],
  [{ star_fwhm_px: 7 }, "deconvolve"],
])("answers %o with a %s step", (faults, module) => {
  expect(decide(workflowOf(), good(faults), NOTHING).proposal).toMatchObject({ module, step_id: undefined });
});

it.each([
  [{ eaten_percent: 70, subject_percent: 10 }, "background", { method: "auto" }, { method: "glow" }],
  [{ gradient: 0.1 }, "background", { method: "polynomial" }, { method: "glow" }],
  [{ subject_percent: 30 }, "stretch", { method: "hyperbolic" }, { method: "subject" }],
  [{ core_contrast: 0.02 }, "stretch", { subject: 0.97 }, { subject: null }],
  [{ grain_percent: 2 }, "denoise", { amount: 1 }, { amount: null }],
  [{ collars: 2 }, "denoise", { amount: 1 }, { amount: null }],
  [{ off_colour_percent: 90 }, "color_calibrate", { red_gain: 3 }, { red_gain: null }],
  [{ colour_rings: 0.08 }, "saturation", { amount: 3 }, { amount: null }],
])("mends %o in %s", (faults, module, given, parameters) => {
  const workflow = addStep(workflowOf(["stack"]), { module, parameters: given });
  expect(decide(workflow, good(faults), NOTHING).proposal).toMatchObject({ module, parameters });
});

it("tells the user to take flats, also while other faults are being mended", () => {
  expect(decide(workflowOf(), good({ dust_shadows: 1 }), NOTHING).question).toContain("flats");
  expect(tasksForUser(good({ dust_shadows: 4, noise: 0.1 }))).toEqual([expect.stringContaining("flats")]);
  expect(tasksForUser(good({ noise: 0.1 }))).toEqual([]);
});

it("weakens the step that rings, and asks when the user has undone that", () => {
  const workflow = modifyStep(workflowOf(["stack", "deconvolve", "stretch"]), "step_002", {
    parameters: { amount: 0.8 },
  });
  expect(decide(workflow, good({ ringing: 0.05 }), NOTHING).proposal.parameters).toEqual({ amount: 0.4 });
  expect(adviceFor({ ringing: 0.05 }, workflow, { undone: ["deconvolve.amount"], failed: [] })).toBe("ask");
});

it.each([
  ["too little gain", "gradient", { gradient: 0.1 }, { gradient: 0.098 }, false],
  ["more harm than good", "gradient", { gradient: 0.04 }, { black_percent: 2 }, false],
  ["more good than harm", "gradient", { gradient: 0.2 }, { noise: 0.04 }, true],
  ["blurred stars", "noise", { noise: 0.06 }, { star_fwhm_px: 4 }, false],
  ["flaws that a dark sky hid", "sky_level", { sky_level: 0.03, gradient: 0.03 }, { gradient: 0.1 }, true],
  ["an even sky at the nebula's cost", "gradient", { gradient: 0.2 }, { eaten_percent: 12 }, false],
  ["less noise at the subject's cost", "noise", { noise: 0.04 }, { subject_percent: 30 }, false],
  ["dust that a dim picture hid", "subject_percent", { subject_percent: 50 }, { dust_shadows: 6 }, true],
  [
    "a nebula that is back, and not yet stretched for",
    "eaten_percent",
    { eaten_percent: 20 },
    { sky_level: 0.02 },
    true,
  ],
])("judges a change with %s", (_, aim, before, after, kept) => {
  expect(judgeChange(aim, good(before), good(after)).kept).toBe(kept);
});

it("stops after three rounds, with only the changes that helped, and names the next", async () => {
  const rest = { black_percent: 1, cast: 0.05, noise: 0.09 };
  const results = [rest, new NoxaraError("failed", "No room."), { ...rest, cast: 0.06 }, {}];
  const { kept, modules, next } = await play({ ...rest, gradient: 0.1 }, results);
  expect(kept).toEqual([true, false, false]);
  expect(modules).toEqual(["calibrate", "register", "stack", "background", "stretch", "export"]);
  expect(next.verdict).toBe("retry");
});

it("stops as soon as the targets are met", async () => {
  expect(await play({ noise: 0.06 }, [{}])).toMatchObject({ kept: [true], next: { verdict: "accept" } });
});
