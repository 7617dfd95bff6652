import { expect, it } from "vitest";
import { findFrame } from "./frame-choice";
import { framesByRule } from "./frame-rules";

const rowsOf = (step_id, sizes) =>
  sizes.map((fwhm_px, index) => ({ name: `${step_id}${index}`, step_id, fwhm_px, stars: Math.round(600 / fwhm_px) }));
const rows = [...rowsOf("a", [2, 2.1, 3, 2.05]), ...rowsOf("b", [4, 4.1, 4.2, 6])];
const namesBy = (rule, among = rows) => framesByRule(among, rule).map(({ name }) => name);

it.each([
  [{ by: "fwhm" }, ["a2", "b3"]],
  [{ by: "fwhm", limit: 4.1 }, ["b3", "b2"]],
  [{ by: "stars", limit: 120 }, ["b3"]],
  [{ by: "fwhm", keep: 0.5 }, ["a2", "a1", "b3", "b2"]],
  [{ by: "fwhm", worst: 1 }, ["b3"]],
  [{ by: "fwhm", worst: 0.25 }, ["a2", "b3"]],
])("chooses by %j", (rule, names) => expect(namesBy(rule)).toEqual(names));

it("counts frames that are out already towards a share to keep", () => {
  const [first, ...others] = rowsOf("a", [5, 2, 2.1, 2.2]);
  expect(namesBy({ by: "fwhm", keep: 0.75 }, [{ ...first, next_left_out: "Blurred." }, ...others])).toEqual([]);
});

it("asks for a run where nothing is measured", () => {
  expect(() => namesBy({ by: "fwhm" }, rowsOf("a", [null]))).toThrow("Run the workflow");
});

it.each([
  ["first 2", "1 2"],
  ["last 1", "4"],
  ["after 2", "3 4"],
  ["from 2", "2 3 4"],
  ["before 2", "1"],
])("finds the run of frames %j", (reference, numbers) => {
  const lights = [1, 2, 3, 4].map((number) => ({ number, name: `l_${number}.fit`, path: `raw/l_${number}.fit` }));
  expect(
    findFrame(lights, reference)
      .map(({ number }) => number)
      .join(" "),
  ).toBe(numbers);
});
