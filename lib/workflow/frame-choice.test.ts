import { expect, it } from "vitest";
import { chooseFrames, findFrame } from "./frame-choice";
import { readFrameTable, worstFirst } from "./frame-table";
import { scratchFolder, workflowOf } from "./test-support";

const NAMES = ["M42_60s_007.fit", "M42_60s_017.fit", "M42_60s_cloud_018.fit"];
const dir = () => scratchFolder(Object.fromEntries(NAMES.map((name) => [`raw/lights/${name}`, ""])));
const table = () => readFrameTable(dir(), workflowOf());
const stackOf = ({ steps }) => steps[2].parameters;

it.each([
  ["7", 0],
  ["m42_60s_017.FIT", 1],
  ["M42_60s_017", 1],
  ["cloud", 2],
])("finds the frame %j before any run", async (reference, index) => {
  expect(findFrame(await table(), reference).map(({ name }) => name)).toEqual([NAMES[index]]);
});

it.each([
  ["M42", "could be"],
  ["8", "No light matches"],
  ["", "No light matches"],
])("does not guess at %j", async (reference, message) => {
  const rows = await table();
  expect(() => findFrame(rows, reference)).toThrow(message);
});

it("tells the same name in two filters apart by its folder", () => {
  const rows = ["Ha", "OIII"].map((filter) => ({ name: "L_1.fit", path: `raw/lights/${filter}/L_1.fit` }));
  expect(() => findFrame(rows, "L_1.fit")).toThrow("could be");
  expect(findFrame(rows, "oiii/L_1")).toEqual([rows[1]]);
});

it("withdraws a request, and forces back only a frame that would be dropped anyway", async () => {
  const rows = await table();
  const without = chooseFrames(workflowOf(), rows, { leaveOut: rows.slice(0, 2), takeBack: [] });
  expect(stackOf(without)).toEqual({ exclude: NAMES.slice(0, 2) });
  without.steps[2].decisions = [{ parameter: "left_out", value: NAMES[1] }];
  expect(stackOf(chooseFrames(without, rows, { leaveOut: [], takeBack: rows.slice(0, 2) }))).toEqual({
    include: [NAMES[1]],
  });
});

it("refuses to empty a stack, or to take back a frame that could not be aligned", async () => {
  const [rows, workflow] = [await table(), workflowOf()];
  expect(() => chooseFrames(workflow, rows, { leaveOut: rows, takeBack: [] })).toThrow("no frames");
  Object.assign(workflow.steps[1], {
    status: "completed",
    frames_rejected: [{ path: rows[0].path, reason: "No stars." }],
  });
  expect(() => chooseFrames(workflow, rows, { leaveOut: [], takeBack: [rows[0]] })).toThrow("No stars.");
});

it("sorts the worst first and the unmeasured last", () => {
  const rows = [null, 2, 5].map((value) => ({ fwhm_px: value, stars: value }));
  expect(worstFirst(rows, "fwhm").map((row) => row.fwhm_px)).toEqual([5, 2, null]);
  expect(worstFirst(rows, "stars").map((row) => row.stars)).toEqual([2, 5, null]);
});
