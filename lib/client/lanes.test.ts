import { expect, it } from "vitest";
import { layOutLanes } from "./lanes";

const step = (inputs, output) => ({ inputs: inputs.map((path) => ({ path })), outputs: [{ path: output }] });

it("keeps a branch's lane open until the step that merges it, and opens one for a fork", () => {
  const steps = [
    step(["raw/a"], "a"),
    step(["raw/b"], "b"),
    step(["a", "b"], "c"),
    step(["c"], "jpg"),
    step(["c"], "tif"),
  ];
  expect(layOutLanes(steps)).toEqual([
    { lane: 0, from: [], through: [], continues: true },
    { lane: 1, from: [], through: [0], continues: true },
    { lane: 0, from: [0, 1], through: [], continues: true },
    { lane: 1, from: [0], through: [0], continues: false },
    { lane: 0, from: [0], through: [], continues: false },
  ]);
});
