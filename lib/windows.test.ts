import { expect, it } from "vitest";
import { isBarredByWindows } from "./windows";

it("bars devices, streams and trailing dots, and only on Windows", () => {
  const names = ["CON", "nul.fits", "a:b", "light.", "console.fits", "M 42.fits"];
  expect(names.filter((name) => isBarredByWindows(name, "win32"))).toEqual(names.slice(0, 4));
  expect(names.filter((name) => isBarredByWindows(name, "linux"))).toEqual([]);
});
