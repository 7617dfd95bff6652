import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../../../../lib/workflow/test-support";
import { GET } from "./route";

const get = (path) => GET(new Request(`http://127.0.0.1/?${new URLSearchParams({ path })}`), {});

it("lists visible folders in natural order, with the frames below each", async () => {
  const names = ["a.fits", "n10/notes.txt", "n2/lights/a.FIT", "n2/b.fits", "n2/._b.fits", ".hidden/a.fits"];
  const folder = scratchFolder(Object.fromEntries(names.map((name) => [name, "x"])));
  expect(await (await get(folder)).json()).toMatchObject({
    parent: dirname(folder),
    frames: 1,
    folders: [
      { name: "n2", frames: 2, more: false },
      { name: "n10", frames: 0 },
    ],
  });
  const missing = await get(join(folder, "gone"));
  expect([missing.status, (await missing.json()).error.message]).toEqual([404, expect.stringContaining("gone")]);
});
