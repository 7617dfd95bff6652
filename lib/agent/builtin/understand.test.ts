import { describe, expect, it } from "vitest";
import { describeModule } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { projectSchema } from "../../projects/schema";
import { phraseSetting } from "./phrasing";
import { understand } from "./understand";

const modules = MODULES.map(describeModule);
const USUAL = ["calibrate", "register", "stack", "stretch", "export"];

function situationOf(names = USUAL, records = {}, known = modules) {
  const steps = names.map((module, index) => ({
    id: `step_00${index + 1}`,
    module,
    name: module[0].toUpperCase() + module.slice(1),
    status: "pending",
    parameters: {},
    ...records[module],
  }));
  return { project: projectSchema.parse({ id: "p", name: "P" }), workflow: { status: "ready", steps }, modules: known };
}

function actionsOf(text, situation = situationOf()) {
  return (understand(text, situation).actions ?? [])
    .map(({ kind, step, module, from, settings = [] }) => {
      const values = settings.map(({ parameter, value }) => `${parameter.name}=${value}`);
      return [kind, (step ?? from)?.module ?? module?.name, ...values].filter(Boolean).join(" ");
    })
    .join("; ");
}

describe("requests", () => {
  it("works without the stars, hides them, brings them back and exports without them", () => {
    const records = { stretch: { outputs: [{ path: "a" }] }, add_stars: { inputs: [{ path: "a" }] } };
    const starless = situationOf(["stretch", "add_stars", "export"], records);
    expect(actionsOf("Work without the stars, then put them back")).toBe("add add_stars");
    expect(actionsOf("work without the stars", starless)).toBe("");
    expect(actionsOf("remove the stars", starless)).toBe("set add_stars strength=0");
    const hidden = situationOf(["stretch", "add_stars"], { add_stars: { parameters: { strength: 0 } } });
    expect(actionsOf("put the stars back", hidden)).toBe("set add_stars strength=null");
    expect(understand("export a starless version", starless).actions[0].after.module).toBe("stretch");
  });

  it.each([
    ["crop to 16:9", "aspect=16:9"],
    ["crop to 1:1", "aspect=1:1"],
    ["crop to the subject", "fit_subject=true"],
  ])("takes %j for a setting of the crop", (text, setting) => {
    expect(actionsOf(text, situationOf([...USUAL, "crop"]))).toBe(`set crop ${setting}`);
  });

  it.each([
    ["use the dynamic palette", "palette=dynamic"],
    ["use HaRGB", "palette=HaRGB"],
    ["more oxygen", "oiii_strength=1.25"],
    ["set ha luminance to 0.7", "ha_luminance=0.7"],
    ["turn on natural stars", "natural_stars=true"],
  ])("takes %j for a setting of the palette", (text, setting) => {
    expect(actionsOf(text, situationOf([...USUAL, "combine"]))).toBe(`set combine ${setting}`);
  });

  it.each([
    ["Stack with sigma clipping", "set stack method=sigma_clip"],
    ["use the median", "set stack method=median"],
    ["Could you switch to winsorized sigma clipping?", "set stack method=winsorized"],
    ["sigma clipping at 2.5", "set stack method=sigma_clip sigma=2.5"],
    [
      "Stack with kappa-sigma, 2.5σ and 3 iterations, then run it",
      "set stack method=sigma_clip sigma=2.5 iterations=3; run",
    ],
    ["change the stack from median to average", "set stack method=mean"],
    ["use median instead of sigma clipping", "set stack method=median"],
    ["use median, not mean", "set stack method=median"],
    ["use median but don't run it yet", "set stack method=median"],
    ["use the median for the darks", "set calibrate master_dark_method=median"],
    ["set the star threshold to 4 sigma", "set register detection_sigma=4"],
    ["lower sigma by 0.5", "set stack sigma=2.5"],
    ["increase the iterations", "set stack iterations=3"],
    ["reset sigma", "set stack sigma=null"],
    ["set the sky brightness to 20%", "set stretch background=0.2"],
    ["export as PNG", "set export format=png"],
    ["add another export as TIFF", "add export format=tiff"],
    ["add another export with largest side 2048", "add export max_side=2048"],
    ["quality 80", "set export quality=80"],
    ["weight by quality", "set stack weighting=quality"],
    ["stack with no rejection", "set stack method=mean"],
    ["turn off hot pixel removal", "set calibrate repair_defects=false"],
    ["turn weighting off", "set stack weighting=none"],
    ["skip the alignment", "disable register"],
    ["remove the stretch and the export", "remove stretch; remove export"],
    ["add another stretch", "add stretch"],
    ["start using median", "set stack method=median"],
    ["make the rejection stricter", "set stack sigma=2.25"],
    ["set the iterations to three", "set stack iterations=3"],
    ["remove step 4", "remove stretch"],
    ["set sigma to 2,5", "set stack sigma=2.5"],
    ["2.5 sigma 4 passes", "set stack sigma=2.5 iterations=4"],
    ["sigma clipping at 2.5 with 4 passes", "set stack method=sigma_clip sigma=2.5 iterations=4"],
    ["remove the hot pixels", "set calibrate defect_sigma=4.5"],
    ["use median and make me a sandwich", "set stack method=median"],
    ["run it", "run"],
    ["Go ahead!", "run"],
    ["rerun from the stack", "run stack"],
  ])("%s", (text, expected) => expect(actionsOf(text)).toBe(expected));

  it("moves a number from its present value, less for “a bit”", () => {
    const situation = situationOf(USUAL, { stretch: { parameters: { background: 0.2 } } });
    expect(actionsOf("make it brighter", situation)).toBe("set stretch background=0.25");
    expect(actionsOf("a bit darker please", situation)).toBe("set stretch background=0.176");
  });

  it("adds a missing step", () => {
    const situation = situationOf(["calibrate", "stack"]);
    expect(actionsOf("add an alignment step", situation)).toBe("add register");
    expect(actionsOf("export as tiff", situation)).toBe("add export format=tiff");
  });

  it("sets every stack, but asks which one to remove", () => {
    const situation = situationOf(["stack", "stack"]);
    expect(actionsOf("use median", situation)).toBe("set stack method=median; set stack method=median");
    const { suggestions } = understand("remove the stack", situation).answer;
    expect(suggestions.map((text) => understand(text, situation).actions[0].step.id)).toEqual(["step_001", "step_002"]);
  });

  it("learns a new module from its declaration alone", () => {
    const parameters = [
      { name: "grain", label: "Grain", kind: "number", min: 0, max: 8, default: 4, raises: ["grainier"] },
    ];
    const film = { name: "film", title: "Film look", synonyms: ["analogue"], inputs: [], parameters };
    expect(actionsOf("add the analogue step", situationOf([], {}, [film]))).toBe("add film");
    expect(actionsOf("make it grainier", situationOf(["film"], {}, [film]))).toBe("set film grain=5");
  });

  it("understands its own wording of every declared setting", () => {
    const situation = situationOf(modules.map(({ name }) => name));
    for (const module of modules) {
      for (const parameter of module.parameters) {
        const values = {
          choice: Object.keys(parameter.choices ?? {}),
          number: [parameter.min],
          boolean: [true, false],
        };
        for (const value of values[parameter.kind] ?? []) {
          const text = phraseSetting({ module, parameter, value });
          expect.soft(actionsOf(text, situation), text).toBe(`set ${module.name} ${parameter.name}=${value}`);
        }
      }
    }
  });
});

describe("what never edits or runs", () => {
  it.each([
    "Should I stack with sigma clipping?",
    "would median be better",
    "median?",
    "what if I remove the stretch",
    "Can you explain sigma clipping?",
    "Don't use sigma clipping",
    "don’t remove the stretch and export",
    "do not run it",
    "remove the stretch, no wait",
    "stop using median",
    "turn off sigma clipping",
    "remove sigma clipping from the stack",
    "remove the frames from the stack",
    "median is bad",
    "I stacked with median",
    "I need the FWHM",
    "it fits",
    "it looks brighter",
    "use median and mean",
    "use auto",
    "make it gentler",
    "add a stretch",
    "keep the stretch instead of the export",
    "",
  ])("%s", (text) => {
    expect(understand(text, situationOf())).toEqual({
      answer: expect.objectContaining({ text: expect.stringMatching(/\w/) }),
    });
  });

  it("says how it read a typo", () => {
    const text = "stack with sigma cliping please, and mediam for darks";
    expect(actionsOf(text)).toBe("set stack method=sigma_clip; set calibrate master_dark_method=median");
    expect(understand(text, situationOf()).notes).toContain("I read “mediam” as “median”.");
  });
});

describe("modules that it knows only from their declarations", () => {
  const amount = (name, rest) => ({ name, label: name, kind: "number", min: 0, max: 2, default: 1, ...rest });
  const finishing = (name, title, synonyms, parameters) => ({
    name,
    title,
    synonyms,
    parameters,
    position: 50,
    inputs: [{ holds: "image" }],
  });
  const known = [
    ...modules.filter(({ name }) => USUAL.includes(name)),
    finishing(
      "denoise",
      "Denoise",
      ["noise reduction"],
      [amount("strength", { default: "auto", auto: true, raises: ["smoother"] })],
    ),
    finishing("saturation", "Saturation", ["colour"], [amount("amount", { raises: ["more vivid"] })]),
    finishing("remove_green", "Remove green", ["scnr"], [amount("amount")]),
  ];
  const without = situationOf(USUAL, {}, known);
  const decisions = [{ parameter: "strength", value: 0.4 }];
  const within = situationOf([...USUAL, "denoise", "saturation", "remove_green"], { denoise: { decisions } }, known);

  it.each([
    ["denoise it", "add denoise"],
    ["it's too noisy", "add denoise"],
    ["make it smoother", "add denoise"],
    ["remove the green", "add remove_green"],
    ["more colour", "add saturation amount=1.25"],
    ["add noise reduction before the stretch", "add denoise"],
    ["less denoising", ""],
    ["turn off denoise", ""],
  ])("when absent: %s", (text, expected) => expect(actionsOf(text, without)).toBe(expected));

  it.each([
    ["more denoising", "set denoise strength=0.5"],
    ["less noise", "set denoise strength=0.5"],
    ["less noise reduction", "set denoise strength=0.3"],
    ["too much noise reduction", "set denoise strength=0.3"],
    ["the denoise is too strong", "set denoise strength=0.3"],
    ["too vivid", "set saturation amount=0.75"],
    ["saturation 1.4", "set saturation amount=1.4"],
    ["double the saturation", "set saturation amount=2"],
    ["turn off remove green", "disable remove_green"],
    ["move denoise before the stretch", "move denoise"],
  ])("when present: %s", (text, expected) => expect(actionsOf(text, within)).toBe(expected));
});

describe("answers", () => {
  const situation = situationOf(USUAL, {
    register: { key: "k", metrics: { median_fwhm_px: 2.71 } },
    stack: {
      key: "k",
      reason: "There are 14 lights.",
      metrics: { frames_used: 13 },
      decisions: [
        { parameter: "method", value: "winsorized", reason: "Enough frames.", evidence: { frame_count: 13 } },
      ],
      frames_rejected: [{ path: "raw/lights/![x](y).fit", reason: "It has no stars." }],
    },
  });

  it.each([
    ["Why winsorized?", "Enough frames. (frame count: 13)"],
    ["why is there a stack step", "There are 14 lights."],
    ["what's the FWHM?", "2.71"],
    ["how many frames were used?", "frames used: 13"],
    ["Which frames were left out?", "!\\[x\\](y).fit: It has no stars."],
    ["what does the stretch do?", "has not run yet"],
    ["Are you ChatGPT?", "not a language model"],
    ["what is the capital of Peru?", "not sure"],
  ])("%s", (text, expected) => expect(understand(text, situation).answer.text).toContain(expected));
});
