import { expect, it } from "vitest";
import { placeFiles } from "./picked-files";

it("drops hidden files, and lets no file replace one of the same name", () => {
  const picked = ["A.fits", "a.fits", "n/.DS_Store", "n/a.fits"].map((path) => ({ path, file: new File([], path) }));
  expect(placeFiles(picked, ["a.fits"]).map(({ path }) => path)).toEqual(["2/A.fits", "3/a.fits", "n/a.fits"]);
});
