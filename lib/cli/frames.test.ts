import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../frames/simulator/night";
import { packagePath } from "../paths";
import { scratchFolder } from "../workflow/test-support";

it("processes one target of a folder, adds a night to a chosen stack, and removes it again", async () => {
  const cwd = scratchFolder();
  const night = { width: 160, height: 120, stars: 30, faintestStarAdu: 9000, lights: 2, object: "M 31" };
  await simulateNight(join(cwd, "two/a"), night);
  await simulateNight(join(cwd, "two/b"), { ...night, object: "M 42", seed: 2, lights: 3 });
  await simulateNight(join(cwd, "later"), { ...night, filter: "Ha" });
  const options = { cwd, env: { ...process.env, NOXARA_STORAGE: cwd }, encoding: "utf8" };
  const noxara = (...args) => spawnSync(process.execPath, [packagePath("dist/cli.js"), ...args], options).stdout;
  const json = (...args) => JSON.parse(noxara(...args, "--json"));

  expect(noxara("analyze", "two")).toContain("Target M 42: 3 lights\nTarget M 31: 2 lights");
  const { project_id: id, stacks } = json("process", "two", "--target", "M31", "--until", "stack");
  expect(stacks).toMatchObject([{ frames_used: 2 }]);
  expect(json("add", id, "later", "--target", "?").error.message).toMatch(/target: expected a name/);
  expect(json("add", id, "later", "--filter", "none")).toMatchObject({ addition: 1, new_branches: [], warnings: [] });
  expect(noxara("remove", id)).toMatch(/^1 {2}2 lights from later/);
  expect(json("remove", id, "1").message).toBe("Removed 2 lights.");
  expect(json("remove", id)).toEqual({ additions: [] });
});
