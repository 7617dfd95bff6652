import { expect, it } from "vitest";
import { measureDiscPicture } from "../../imaging/disc-quality";
import { luckyStackOf, mapped } from "../../modules/test-discs";
import { modifyStep } from "../../workflow/edits";
import { workflowOf } from "../../workflow/test-support";
import { describeProposal } from "./change";
import { measureRows } from "./look";
import { decide } from "./rules";
import { faultsOf, judgeChange } from "./targets";

const SHARP = { colour: "RGB", blur: 0.5, offset: 0, noise: 0.002 };
const { image } = luckyStackOf(SHARP);
const measure = (picture) => measureDiscPicture(picture, "disc");
const good = measure(image);
const STEPS = ["calibrate", "rank_frames", "lucky_stack", "wavelets", "stretch_disc", "export"];

it("accepts a good disc, and shows no measure of a star field", () => {
  expect(faultsOf(good)).toEqual([]);
  expect(
    measureRows([good])
      .map(({ label }) => label)
      .join(),
  ).not.toMatch(/star|gradient|sky level|black pixels/i);
});

it.each([
  ["burnt_percent", () => mapped(image, (value) => 1.7 * value)],
  ["disc_level", () => mapped(image, (value) => value / 2)],
  ["sky_black", () => mapped(image, (value) => value + 0.08)],
  ["disc_green", () => mapped(image, (value, plane) => (plane === 1 ? 1.2 * value : value))],
  ["fringe_px", () => luckyStackOf({ ...SHARP, dispersionPx: 0.7 }).image],
  ["disc_noise", () => luckyStackOf({ ...SHARP, noise: 0.05 }).image],
  ["softness", () => luckyStackOf({ ...SHARP, blur: 2.5 }).image],
])("finds the fault %s first", (fault, spoil) => {
  expect(faultsOf(measure(spoil()))[0]).toBe(fault);
});

it.each([
  [{ burnt_percent: 5 }, "Set highlights to 0.95 in Stretch disc"],
  [{ fringe_px: 1 }, "Add the Align channels step"],
  [{ disc_green: 0.3 }, "Add the Balance disc step"],
  [{ limb_ring: 0.1 }, "Set amount to 0.5 in Wavelets"],
  [{ softness: 6 }, "Set amount to 1.5 in Wavelets"],
])("answers %o with: %s", (fault, change) => {
  const workflow = modifyStep(workflowOf(STEPS), "step_005", { parameters: { peak: 1.4 } });
  expect(describeProposal(decide(workflow, { ...good, ...fault }, { undone: [], failed: [] }).proposal)).toBe(change);
});

it("takes fewer frames for sharpness only from a deep stack", () => {
  const verdictWith = (used) => {
    const workflow = workflowOf(STEPS);
    Object.assign(workflow.steps[2], { parameters: { keep: 50 }, metrics: { frames_used: used } });
    return decide(workflow, { ...good, softness: 6 }, { undone: ["wavelets.amount"], failed: [] });
  };
  expect(verdictWith(500).proposal.parameters).toEqual({ keep: 25 });
  expect(verdictWith(2).verdict).toBe("ask");
});

it("drops sharpening that costs more in noise, but does not blame a brighter disc for the noise it shows", () => {
  expect(judgeChange("softness", { ...good, softness: 4 }, { ...good, disc_noise: 0.05 }).kept).toBe(false);
  expect(judgeChange("disc_level", { ...good, disc_level: 0.3 }, { ...good, disc_noise: 0.05 }).kept).toBe(true);
});
