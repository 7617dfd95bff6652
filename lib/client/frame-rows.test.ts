import { expect, it } from "vitest";
import type { FrameRow } from "../workflow/frame-table";
import { inOrderTaken, sortRows } from "./frame-rows";

const ROWS = [
  { name: "a", stars: 10, date: "2025-01-02T00:10:00Z" },
  { name: "b", stars: null, date: null },
  { name: "c", stars: 9, date: "2025-01-01T23:50:00Z" },
] as FrameRow[];
const names = (rows) => rows.map(({ name }) => name).join("");

it("sorts by number, with unmeasured frames last in both directions", () => {
  expect([false, true].map((descending) => names(sortRows(ROWS, { key: "stars", descending })))).toEqual([
    "cab",
    "acb",
  ]);
});

it("orders a night across midnight, and keeps an undated frame with its neighbour", () => {
  expect(names(inOrderTaken(ROWS))).toBe("cab");
});
