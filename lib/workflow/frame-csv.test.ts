import { expect, it } from "vitest";
import { framesToCsv } from "./frame-csv";

const ROW = {
  name: "a",
  path: "p",
  step_id: "s",
  date: null,
  fwhm_px: 2.5,
  roundness: null,
  stars: 0,
  background: -0.001,
  weight: null,
  left_out: null,
  wish: null,
};
const lineOf = (change) => framesToCsv([{ ...ROW, ...change }]).replace(/^.*\r\n/, "");

it("quotes text, and leaves negative numbers as numbers", () => {
  expect(lineOf({ name: 'a,"b"\nc' })).toBe('"a,""b""\nc","p","s",,2.5,,0,-0.001,,,\r\n');
});

it.each(["=1+1", "+1", "-1.fits", "@SUM(A1)", "\t1", "\r1", " =1"])("keeps %j from being a formula", (text) => {
  expect(lineOf({ name: text, left_out: text })).toBe(`"'${text}","p","s",,2.5,,0,-0.001,,"'${text}",\r\n`);
});
