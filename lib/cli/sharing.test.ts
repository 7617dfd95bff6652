import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { packagePath } from "../paths";
import { HAND_WRITTEN, scratchFolder } from "../workflow/test-support";
import { exportProject } from "./export";

it("exports without raw frames, imports and measures", () => {
  const cwd = scratchFolder({
    "projects/proj_a/workflow.json": HAND_WRITTEN,
    "projects/proj_a/raw/lights/a.fits": "x",
  });
  function noxara(...args) {
    const env = { ...process.env, NOXARA_STORAGE: cwd };
    const run = spawnSync(process.execPath, [packagePath("dist/cli.js"), ...args, "--json"], { cwd, env });
    expect(run.status, String(run.stderr)).toBe(0);
    return JSON.parse(String(run.stdout));
  }
  expect(noxara("export", "proj_a", "a.zip", "--no-raw")).toMatchObject({ archive: join(cwd, "a.zip"), raw: false });
  expect(readdirSync(cwd)).toEqual(["a.zip", "projects"]);
  expect(noxara("import", "a.zip")).toMatchObject({ project_dir: join(cwd, "projects", "proj_a_2") });
  expect(noxara("disk", "proj_a_2", "--clear")).toMatchObject({ raw_bytes: 0, freed_bytes: 0 });
});

it("writes only to a .zip", async () => {
  await expect(exportProject("proj_a", "light.fits", { raw: true })).rejects.toThrow(/ends in .zip/);
});
