import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../../../../../lib/frames/simulator/night";
import { scratchFolder, scratchStorage } from "../../../../../lib/workflow/test-support";
import * as projects from "../../projects/route";
import { POST } from "./route";

async function post(handler, body) {
  return (await handler(new Request("http://127.0.0.1/", { method: "POST", body: JSON.stringify(body) }))).json();
}

it("summarises a folder, follows corrected types, and the project honours them", async () => {
  const storage = scratchStorage();
  const folder_path = scratchFolder({ "notes.txt": "clear" });
  const { lights } = await simulateNight(folder_path, {
    width: 48,
    height: 32,
    stars: 3,
    lights: 3,
    flats: 2,
    filter: "Ha",
  });
  const first = await post(POST, { folder_path });
  expect(first.groups).toMatchObject([
    { type: "LIGHT", filter: "Ha", exposure_seconds: 60 },
    { type: "FLAT", filter: "Ha", exposure_seconds: 2 },
  ]);
  expect(first.calibration).toMatchObject([{ lights: 3, dark: null, flat: expect.stringMatching(/^2 flats match/) }]);
  expect(first.skipped).toMatchObject([{ reason: expect.stringContaining("notes.txt") }]);
  expect(first.disk).toMatchObject({ frames_bytes: 5 * statSync(lights[0].path).size, copy_bytes: 0 });
  expect(first.disk.results_bytes).toBeGreaterThan(48 * 32 * 4);

  const paths = first.groups[0].frames.map(({ path }) => path);
  const frame_types = { [paths[2]]: "DARK" };
  const second = await post(POST, { folder_path, frame_types });
  expect(second.calibration).toMatchObject([{ lights: 2, dark: expect.stringMatching(/^1 dark matches/) }]);
  const project = await post(projects.POST, { folder_path, frame_types });
  expect(project.file_summary).toMatchObject({ lights: 2, darks: 1 });
  expect(readdirSync(join(storage, project.id, "raw/darks"))).toEqual([paths[2].split("/").at(-1)]);

  const none = await post(POST, { folder_path, frame_types: Object.fromEntries(paths.map((path) => [path, "BIAS"])) });
  expect(none).toMatchObject({ problem: expect.stringContaining("no light frames"), groups: [{}, { type: "BIAS" }] });
  expect((await post(POST, { folder_path, frame_types: { "gone.fits": "DARK" } })).error.message).toContain(
    "gone.fits",
  );
});
