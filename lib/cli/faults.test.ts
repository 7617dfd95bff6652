import { spawn, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { uptime } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { appendMessage } from "../agent/conversation";
import { simulateNight } from "../frames/simulator/night";
import { packagePath } from "../paths";
import { createProject } from "../projects/create";
import { listProjects, renameProject } from "../projects/store";
import { runProject, stackProject } from "../projects/test-projects";
import { modifyStep } from "../workflow/edits";
import { editWorkflow } from "../workflow/history";
import { processExists, readRunState } from "../workflow/run-state";
import { startRun } from "../workflow/runs";
import { wasInterrupted } from "../workflow/schema";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { endingOf, hashesIn, NOXARA, runNoxara } from "./test-processes";

const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", "/tmp"]).status === 0;
const json = (path) => JSON.parse(readFileSync(path, "utf8"));
const preload = (code) => `--import=${pathToFileURL(join(scratchFolder({ "hook.mjs": code }), "hook.mjs"))}`;

async function night() {
  const folder = scratchFolder();
  const { lights } = await simulateNight(folder, { width: 128, height: 96, stars: 30, lights: 4, darks: 2 });
  return { folder, lights: lights.map(({ path }) => path) };
}

async function stacked() {
  const projects = scratchStorage();
  const { folder, lights } = await night();
  const { id } = await createProject({ folderPath: folder });
  const dir = join(projects, id);
  await stackProject(dir);
  const light = `raw/lights/${basename(lights[1])}`;
  return { id, dir, projects, folder, light, results: hashesIn(join(dir, "processed")) };
}

const restack = (dir) => editWorkflow(dir, "user", (old) => modifyStep(old, "step_003", { parameters: { sigma: 2 } }));

it.skipIf(!canMount)("refuses a run that cannot fit, and survives a disk that fills in mid-step", async () => {
  const { id, projects, results } = await stacked();
  const [disk, after] = [scratchFolder(), scratchFolder()];
  const blind = preload(`import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
    fs.promises.statfs = async () => ({ bavail: 1e9, bsize: 4096 }); syncBuiltinESMExports();`);
  const script = `mount -t tmpfs -o size=2m none "$1" && cp -a "$2" "$1/projects"
    head -c 45000 /dev/zero >"$1/room"; cat /dev/zero >"$1/filler" 2>/dev/null; rm "$1/room"
    "$3" "$4" run "$5" --from step_003
    NODE_OPTIONS="$6" "$3" "$4" run "$5" --from step_003
    cp -a "$1/projects/$5/." "$7"`;
  const args = ["-rm", "sh", "-c", script, "sh", disk, projects, process.execPath, NOXARA, id, blind, after];
  const { stderr } = await endingOf(spawn("unshare", args, { env: { ...process.env, NOXARA_STORAGE: disk } }));
  expect(stderr).toMatch(/The run needs about [\d.]+ MB of disk space, and the disk of .* has [\d.]+ MB free/);
  expect(stderr).toContain("Stack failed: stacked.fits could not be written: the disk is full");
  expect(hashesIn(join(after, "processed"))).toEqual(results);
  expect((await runProject(after)).status).toBe("completed");
});

it("estimates a run's disk within a factor of 1.5", async () => {
  const projects = scratchStorage();
  const dir = join(projects, (await createProject({ folderPath: (await night()).folder })).id);
  const { estimate } = await runProject(dir);
  const files = Object.keys(hashesIn(join(dir, "processed")));
  const written = files.reduce((total, name) => total + readFileSync(join(dir, "processed", name)).length, 0);
  expect(Math.abs(Math.log(estimate.disk_bytes / written))).toBeLessThan(Math.log(1.5));
});

it("keeps the results when a frame has changed since the import, until told to take it", async () => {
  const { id, dir, light, results } = await stacked();
  const bytes = readFileSync(join(dir, light));
  bytes[10_001] ^= 0xff;
  writeFileSync(join(dir, light), bytes);
  const refused = await runNoxara(["run", id]);
  expect(refused.code).toBe(1);
  expect(refused.stderr).toContain(`${light} has changed since it was imported. The earlier results are kept.`);
  expect(hashesIn(join(dir, "processed"))).toEqual(results);

  const forced = await runNoxara(["run", id, "--from", "step_001"]);
  expect(forced).toMatchObject({ code: 0, stderr: expect.stringContaining(`warning: ${light} has changed`) });
  await restack(dir);
  expect((await runProject(dir)).status).toBe("completed");
});

it("does not take a copy's new times for changed frames", async () => {
  const { dir, projects, results } = await stacked();
  cpSync(dir, join(projects, "copy"), { recursive: true });
  const { status, steps } = await runProject(join(projects, "copy"));
  expect([status, steps[0].warnings.join()]).toEqual(["completed", expect.not.stringContaining("changed")]);
  expect(hashesIn(join(projects, "copy", "processed"))["/stacked.fits"]).toBe(results["/stacked.fits"]);
});

it("needs no source drive after the import, and keeps the results when the frames go away in mid-run", async () => {
  const { id, dir, folder, results } = await stacked();
  rmSync(folder, { recursive: true });
  const [lights, away] = [join(dir, "raw/lights"), join(scratchFolder(), "lights")];
  const unplug = preload(`import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
    const { mkdirSync } = fs;
    fs.mkdirSync = (path, options) => {
      if (path.endsWith("-step_003")) fs.renameSync(${JSON.stringify(lights)}, ${JSON.stringify(away)});
      return mkdirSync(path, options);
    };
    syncBuiltinESMExports();`);
  await restack(dir);
  const { code, stderr } = await runNoxara(["run", id], { NODE_OPTIONS: unplug });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/light_001.fits.* and 1 more are no longer there.*drive/)]);
  expect(hashesIn(join(dir, "processed"))).toEqual(results);

  renameSync(away, lights);
  expect((await runProject(dir)).status).toBe("completed");
});

it("leaves no half of a project when the source drive goes away during the import", async () => {
  const projects = scratchStorage();
  const { folder } = await night();
  const unplug = preload(`import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
    const { link } = fs.promises; let count = 0;
    const gone = () => ++count === 2 && fs.renameSync(${JSON.stringify(folder)}, ${JSON.stringify(join(scratchFolder(), "gone"))});
    fs.promises.link = (...args) => (gone(), link(...args));
    fs.promises.copyFile = async (from) => { await fs.promises.stat(from); throw new Error("no clones"); };
    syncBuiltinESMExports();`);
  const { code, stderr } = await runNoxara(["process", folder], { NODE_OPTIONS: unplug });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/went away during the import. Check that its drive/)]);
  expect(readdirSync(projects)).toEqual([]);
});

it("says that the engine crashed, and keeps the results", async () => {
  const { dir, results } = await stacked();
  const { finished } = await startRun(dir, { fromStep: "step_001" });
  process.kill(readRunState(dir).pid, "SIGKILL");
  expect(await finished).toMatchObject({
    status: "failed",
    error: expect.stringContaining("(SIGKILL). It may have run out of memory"),
  });
  expect(hashesIn(join(dir, "processed"))["/stacked.fits"]).toBe(results["/stacked.fits"]);
  expect((await runProject(dir)).status).toBe("completed");
});

it("leaves no engine behind a server that was killed", async () => {
  const { dir } = await stacked();
  const server = `require("node:child_process")
    .fork(process.argv[1], [process.argv[2], "step_001"], { stdio: "ignore", execArgv: [] })
    .on("message", () => process.kill(process.pid, "SIGKILL"))`;
  await endingOf(spawn(process.execPath, ["-e", server, packagePath("dist/engine.js"), dir]));
  await expect.poll(() => processExists(readRunState(dir).pid), { timeout: 30_000 }).toBe(false);
  expect(wasInterrupted(await loadWorkflow(dir))).toBe(true);
});

it("makes again a result that had not reached the disk when the power went", async () => {
  const { dir, results } = await stacked();
  const mark = join(dir, "processed/steps/step_003/.unflushed");
  expect(existsSync(mark)).toBe(false);
  const beforeBoot = new Date(Date.now() - 1000 * uptime() - 60_000);
  writeFileSync(mark, "");
  utimesSync(mark, beforeBoot, beforeBoot);
  writeFileSync(join(dir, "processed/stacked.fits"), "");
  await runProject(dir);
  expect(hashesIn(join(dir, "processed"))).toEqual(results);
});

it("sets damaged files aside and restores them, while other projects still list", async () => {
  const { id, dir, projects } = await stacked();
  cpSync(dir, join(projects, "other"), { recursive: true });
  await appendMessage(dir, { id: "m1", role: "user", at: "2026-01-01T00:00:00Z", parts: [] });
  const files = ["project.json", "workflow.json", "chat/messages.json"];
  const good = files.map((file) => json(join(dir, file)));
  for (const file of files) writeFileSync(join(dir, file), '{"cut off');

  expect(Object.fromEntries((await listProjects()).map(({ id, error }) => [id, error]))).toEqual({
    [id]: expect.stringContaining("project.json is not valid JSON"),
    other: undefined,
  });
  expect((await runNoxara(["run", id])).stderr).toContain("noxara restore");
  await expect(renameProject(id, "New")).rejects.toThrow("not valid JSON");
  await expect(restack(dir)).rejects.toThrow("not valid JSON");
  const { restored } = JSON.parse((await runNoxara(["restore", id, "--json"])).stdout);
  expect(restored.map(({ set_aside }) => readFileSync(join(dir, set_aside), "utf8"))).toEqual(
    files.map(() => '{"cut off'),
  );
  expect(files.map((file) => json(join(dir, file)))).toEqual(good);
});

it("keeps unknown fields through a save, and refuses a newer format by name", async () => {
  const { id, dir } = await stacked();
  const message = { id: "m1", role: "user", at: "2026-01-01T00:00:00Z", parts: [{ type: "text", text: "a", x: 1 }] };
  await appendMessage(dir, message);
  const files = ["project.json", "workflow.json", "chat/messages.json"].map((file) => join(dir, file));
  for (const file of files) writeFileSync(file, JSON.stringify({ ...json(file), later: [1] }));
  await Promise.all([renameProject(id, "New"), restack(dir), appendMessage(dir, message)]);
  await runProject(dir);
  for (const file of files) expect(json(file)).toMatchObject({ format_version: 1, later: [1] });
  expect(json(files[2]).messages).toEqual([message, message]);

  const newer = JSON.stringify({ ...json(files[1]), format_version: 99 });
  writeFileSync(files[1], newer);
  expect((await runNoxara(["run", id])).stderr).toContain("workflow.json has format_version 99");
  await runNoxara(["restore", id]);
  expect(readFileSync(files[1], "utf8")).toBe(newer);
});

it("loses none of fifty edits that two processes make at once", async () => {
  const { id, dir } = await stacked();
  const before = await loadWorkflow(dir);
  const { Client } = await import("@modelcontextprotocol/sdk/client/index.js");
  const { StdioClientTransport } = await import("@modelcontextprotocol/sdk/client/stdio.js");
  const clients = await Promise.all(
    [0, 1].map(async () => {
      const client = new Client({ name: "test", version: "1" });
      await client.connect(
        new StdioClientTransport({ command: process.execPath, args: [NOXARA, "mcp"], env: process.env }),
      );
      return client;
    }),
  );
  const sizes = Array.from({ length: 50 }, (_, index) => 100 + index);
  const add = (long_side) => ({
    name: "add_workflow_step",
    arguments: { project_id: id, module: "resize", parameters: { long_side } },
  });
  const answers = await Promise.all(sizes.map((size) => clients[size % 2].callTool(add(size))));
  await Promise.all(clients.map((client) => client.close()));

  expect(answers.filter(({ isError }) => isError)).toEqual([]);
  const { revision, steps } = json(join(dir, "workflow.json"));
  expect(steps.flatMap(({ parameters }) => parameters.long_side ?? []).sort()).toEqual(sizes);
  expect([revision, json(join(dir, "history.json")).entries.length]).toEqual([before.revision + 50, 50]);
});
