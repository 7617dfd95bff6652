import { expect, it } from "vitest";
import { describeModule } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { projectSchema } from "../../projects/schema";
import { workflowOf } from "../../workflow/test-support";
import { reportRun } from "./run-report";
import { understand } from "./understand";

const PLANET = [
  "calibrate",
  "rank_frames",
  "lucky_stack",
  "align_channels",
  "balance_disc",
  "wavelets",
  "stretch_disc",
  "export",
];
const chose = (values) =>
  Object.entries(values).map(([parameter, value]) => ({ parameter, value, reason: `Why ${parameter}.`, evidence: {} }));
const RECORDS = {
  rank_frames: { decisions: chose({ frames_cut_off: 4 }) },
  lucky_stack: { decisions: chose({ keep: 12 }), metrics: { frames_used: 36, frames_total: 300 } },
  align_channels: { metrics: { red_moved_px: 1.2, blue_moved_px: 1.5 } },
  balance_disc: { decisions: chose({ red_gain: 1.2 }) },
  wavelets: { decisions: chose({ threshold: 0.4 }) },
  stretch_disc: { decisions: chose({ gamma: 1.2, black: 1 }) },
};

function situationOf(names = PLANET, records = {}) {
  const steps = workflowOf(names).steps.map((step) => ({ ...step, ...RECORDS[step.module], ...records[step.module] }));
  const project = projectSchema.parse({ id: "p", name: "P" });
  return { project, workflow: { status: "completed", steps }, modules: MODULES.map(describeModule) };
}

function actionsOf(text, situation = situationOf()) {
  const { actions = [], answer } = understand(text, situation);
  const words = actions.flatMap(({ kind, step, module, settings = [] }) => [
    kind,
    step?.module ?? module?.name,
    ...settings.map(({ parameter, value }) => `${parameter.name}=${value}`),
  ]);
  return answer?.text ?? words.join(" ");
}

it.each([
  ["sharper", "set wavelets amount=1.25"],
  ["a bit softer", "set wavelets amount=0.88"],
  ["it's too soft", "set wavelets amount=1.25"],
  ["more sharpening", "set wavelets amount=1.25"],
  ["sharpen it", "set wavelets amount=1.25"],
  ["set scale 2 to 4", "set wavelets scale_2=4"],
  ["brighter", "set stretch_disc gamma=1.5"],
  ["too dark", "set stretch_disc gamma=1.5"],
  ["more contrast", "set stretch_disc contrast=1.25"],
  ["make the sky darker", "set stretch_disc black=1.25"],
  ["less noise", "set wavelets threshold=0.5"],
  ["it is too noisy", "set wavelets threshold=0.5"],
  ["reduce the noise", "set wavelets threshold=0.5"],
  ["warmer", "set balance_disc red_gain=1.5"],
  ["set the body to Mars", "set balance_disc body=mars"],
  ["keep the best 20%", "set lucky_stack keep=20"],
  ["keep 30% of the frames", "set lucky_stack keep=30"],
  ["stack the best 10 percent", "set lucky_stack keep=10"],
  ["use only the sharpest 5% of frames", "set lucky_stack keep=5"],
  ["Keep more frames", "set lucky_stack keep=15"],
  ["Keep fewer frames", "set lucky_stack keep=9"],
  ["turn off the stretch", "disable stretch_disc"],
  ["add deconvolution", "add deconvolve"],
])("reads “%s” in a planet's project", (text, expected) => {
  expect(actionsOf(text)).toBe(expected);
});

it("fixes colour fringes by adding, enabling or resetting the step, and never by a blind shift", () => {
  const fix = (...given) => actionsOf("fix the colour fringes", situationOf(...given));
  expect(fix(PLANET.filter((name) => name !== "align_channels"))).toBe("add align_channels");
  expect(fix(PLANET, { align_channels: { disabled: true } })).toBe("enable align_channels");
  expect(fix(PLANET, { align_channels: { parameters: { red_y: 3 } } })).toBe("set align_channels red_y=null");
  expect(fix()).toContain("aligned by measurement");
});

it.each(["why did you keep so few frames?", "Which frames were left out?", "Which frames were kept?"])(
  "answers “%s”",
  (text) => {
    expect(actionsOf(text)).toMatch(/Why frames_cut_off.*sharpest 36 of 300 frames.*Why keep/s);
  },
);

it("reports the lucky stack, and compares amounts of sharpening", () => {
  expect(reportRun(situationOf()).text).toContain("Lucky stack kept the sharpest 36 of 300 frames.");
  const { review } = understand("Compare the wavelets at 0.5, 1 and 2", situationOf());
  expect(review.variants).toEqual([{ amount: 0.5 }, { amount: 1 }, { amount: 2 }]);
});

it("keeps a star field's words for its own steps", () => {
  const deepSky = situationOf(["calibrate", "register", "stack", "stretch", "export"]);
  expect(actionsOf("sharper", deepSky)).toMatch(/^add deconvolve/);
  expect(actionsOf("add a white balance", deepSky)).toBe("add color_calibrate");
  expect(actionsOf("add wavelets", deepSky)).toBe("add wavelets");
});
