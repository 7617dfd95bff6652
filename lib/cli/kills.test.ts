import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { eachAtOnce } from "../at-once";
import { simulateNight } from "../frames/simulator/night";
import { Random } from "../frames/simulator/random";
import { createProject } from "../projects/create";
import { loadProject } from "../projects/store";
import { runProject } from "../projects/test-projects";
import { wasInterrupted } from "../workflow/schema";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { hashesIn, runNoxara } from "./test-processes";

const KILLS = 20;

// Counts the calls that change the disk, and dies just before the one that KILL_AT names.
const KILLER = `
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { isMainThread } from "node:worker_threads";
let count = 0;
const calls = [[fs, "writeFileSync renameSync rmSync mkdirSync writeSync"], [fs.promises, "writeFile rename rm"]];
for (const [owner, names] of isMainThread ? calls : []) for (const name of names.split(" ")) {
  const real = owner[name];
  owner[name] = (...args) => {
    const isProgress = String(args[0]).includes(".run");
    if (!isProgress && ++count === Number(process.env.KILL_AT)) process.kill(process.pid, "SIGKILL");
    return real(...args);
  };
}
syncBuiltinESMExports();
if (isMainThread) process.on("exit", () => console.error("calls: " + count));
`;

it(`resumes to the same bytes after a kill at each of ${KILLS} seeded points`, { timeout: 240_000 }, async () => {
  const projects = scratchStorage();
  const folder = scratchFolder();
  await simulateNight(folder, { width: 128, height: 96, stars: 30, lights: 4, darks: 2, flats: 2, hotPixels: 5 });
  const { id } = await createProject({ folderPath: folder });
  const [source, raw] = [hashesIn(folder), hashesIn(join(projects, id, "raw"))];
  const hook = pathToFileURL(join(scratchFolder({ "killer.mjs": KILLER }), "killer.mjs"));
  function runCopy(name, killAt) {
    cpSync(join(projects, id), join(projects, name), { recursive: true, preserveTimestamps: true });
    return runNoxara(["run", name], { NODE_OPTIONS: `--import=${hook}`, KILL_AT: `${killAt}`, NOXARA_THREADS: "1" });
  }
  const undisturbed = await runCopy("undisturbed", 0);
  expect(undisturbed.code, undisturbed.stderr).toBe(0);
  const expected = hashesIn(join(projects, "undisturbed", "processed"));
  expect(Object.keys(expected)).toContain("/final.jpg");
  const calls = Number(/calls: (\d+)/.exec(undisturbed.stderr)[1]);
  const random = new Random(2026, "kills");
  const points = Array.from(
    { length: KILLS },
    (_, part) => 1 + Math.floor(((part + random.uniform()) * calls) / KILLS),
  );

  const stepsHit = new Set();
  // Several at once, since one that died with the lock in hand keeps the next waiting for it to go stale.
  await eachAtOnce(
    points,
    async (point) => {
      const [name, dir] = [`killed_${point}`, join(projects, `killed_${point}`)];
      expect((await runCopy(name, point)).signal).toBe("SIGKILL");
      expect((await loadProject(name)).id).toBe(name);
      const found = await loadWorkflow(dir);
      const wasRunning = JSON.parse(readFileSync(join(dir, "workflow.json"), "utf8")).status === "running";
      expect(wasInterrupted(found)).toBe(wasRunning);
      const finished = found.steps.filter(({ status }) => status === "completed");
      stepsHit.add(finished.length);

      if (point === points[KILLS / 2]) {
        const { stderr } = await runNoxara(["run", name]);
        expect(stderr).toContain(`The last run was interrupted. Resuming at ${found.steps[finished.length].name}.`);
      } else await runProject(dir);
      const resumed = await loadWorkflow(dir);
      expect(resumed.status).toBe("completed");
      expect(resumed.steps.slice(0, finished.length)).toEqual(finished);
      expect(hashesIn(join(dir, "processed"))).toEqual(expected);
      expect(hashesIn(join(dir, "raw"))).toEqual(raw);
      expect(readdirSync(dir, { recursive: true }).filter((file) => /\.tmp|\.lock$/.test(file))).toEqual([]);
    },
    3,
  );
  expect(stepsHit.size).toBeGreaterThan(5);
  expect(hashesIn(folder)).toEqual(source);
});
