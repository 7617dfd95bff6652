import { expect, it } from "vitest";
import { parseCards } from "./fits-card";
import { standardDate } from "./fits-date";

it.each([
  ["EXPTIME = 3.0e+002 / seconds", { keyword: "EXPTIME", value: 300, comment: "seconds" }],
  ["EXPTIME = 1.5D1", { keyword: "EXPTIME", value: 15 }],
  ["exptime = 6.", { keyword: "EXPTIME", value: 6 }],
  ["GAIN=120", { keyword: "GAIN", value: 120 }],
  ["OBJECT  = M 31 / unquoted", { keyword: "OBJECT", value: "M 31", comment: "unquoted" }],
  ["OBJECT  = 'never closed", { keyword: "OBJECT", value: "never closed" }],
  ["OBJECT  = 'Bode''s  '", { keyword: "OBJECT", value: "Bode's" }],
  ["OBJECT  = 'Bode's galaxy' / x", { keyword: "OBJECT", value: "Bode's galaxy", comment: "x" }],
  ["TELESCOP= 'HEQ5/6' / it's a mount", { keyword: "TELESCOP", value: "HEQ5/6", comment: "it's a mount" }],
  ["OBJECT  = 'C\xc5\x93ur'", { keyword: "OBJECT", value: "Cœur" }],
  ["OBJECT  = 'P\xe9lican'", { keyword: "OBJECT", value: "Pélican" }],
  ["HIERARCH ESO DET CHIP = T", { keyword: "ESO DET CHIP", value: true }],
  ["FILTER  =   / undefined", { keyword: "FILTER", value: null, comment: "undefined" }],
  ["HISTORY a = b / c", { keyword: "HISTORY", value: "a = b / c" }],
])("reads %s", (record, card) => {
  expect(parseCards([record.padEnd(80)])).toEqual([card]);
});

it("joins a continued string, and drops blank records", () => {
  const records = ["NOTE    = 'one &'", "CONTINUE  'two&'", "CONTINUE  ' three'", "", "        free text"];
  expect(parseCards(records)).toEqual([{ keyword: "NOTE", value: "one two three" }]);
});

it.each([
  ["2019-04-29T20:25:29.8219583", "2019-04-29T20:25:29.8219583"],
  ["2024-01-01T00:30:00+02:00", "2023-12-31T22:30:00"],
  ["2024-01-01 10:30Z", "2024-01-01T10:30:00"],
  ["04/07/18", "2018-07-04"],
  ["2023-02-30T00:00:00", null],
  ["last night", null],
])("takes the date %s as %s", (text, date) => {
  expect(standardDate(text)).toBe(date);
});
