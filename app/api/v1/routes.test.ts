import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../../../lib/frames/simulator/night";
import { projectDir } from "../../../lib/projects/store";
import { readRunState } from "../../../lib/workflow/run-state";
import { startRun } from "../../../lib/workflow/runs";
import { scratchFolder, scratchStorage } from "../../../lib/workflow/test-support";
import * as files from "./projects/[id]/files/[...path]/route";
import * as project from "./projects/[id]/route";
import * as cancel from "./projects/[id]/workflow/cancel/route";
import * as edits from "./projects/[id]/workflow/edits/route";
import * as execute from "./projects/[id]/workflow/execute/route";
import * as workflow from "./projects/[id]/workflow/route";
import * as status from "./projects/[id]/workflow/status/route";
import * as projects from "./projects/route";

function send(route, method, params = {}, body = undefined, headers = {}) {
  const request = new Request("http://127.0.0.1/", { method, headers, body: body && JSON.stringify(body) });
  return route[method](request, { params: Promise.resolve(params) });
}

async function call(...args) {
  const response = await send(...args);
  return { code: response.status, ...(await response.json()) };
}

async function newProject(lights = 3) {
  scratchStorage();
  const folder_path = scratchFolder();
  await simulateNight(folder_path, { lights });
  return { id: (await call(projects, "POST", {}, { folder_path })).id };
}

it("runs a project in the engine, streams its status and serves its picture", async () => {
  const params = await newProject();
  const stream = (await send(status, "GET", params)).body.pipeThrough(new TextDecoderStream());
  const events = [];
  for await (const chunk of stream) {
    if (!chunk.startsWith("data: ")) continue;
    events.push(JSON.parse(chunk.slice("data: ".length)));
    if (events.length === 1) expect((await call(execute, "POST", params)).code).toBe(202);
    if (["completed", "failed"].includes(events.at(-1).status)) break;
  }
  expect([events[0].workflow.status, events.at(-1).status]).toEqual(["ready", "completed"]);
  expect(events.filter(({ step_status, preview }) => step_status === "completed" && preview)).toHaveLength(
    events[0].workflow.steps.length,
  );
  const picture = await send(files, "GET", { ...params, path: ["final.jpg"] });
  const onDisk = readFileSync(join(projectDir(params.id), "processed/final.jpg"));
  expect(Buffer.from(await picture.arrayBuffer()).equals(onDisk)).toBe(true);
  expect((await call(projects, "GET")).projects).toMatchObject([
    { status: "completed", thumbnail: events.at(-1).preview },
  ]);
});

it("cancels an engine's run, sees its death, and resumes", async () => {
  const params = await newProject(12);
  const dir = projectDir(params.id);
  const first = await startRun(dir);
  expect((await call(cancel, "POST", params)).status).toBe("cancelled");
  await first.finished;
  const second = await startRun(dir);
  process.kill(readRunState(dir).pid, "SIGKILL");
  expect((await second.finished).status).toBe("failed");
  expect((await (await startRun(dir)).finished).status).toBe("completed");
});

it("edits, refuses a stale workflow, renames and deletes", async () => {
  const params = await newProject();
  const { code: _, ...stale } = await call(workflow, "GET", params);
  const edit = { type: "modify", step_id: "step_003", parameters: { method: "median" } };
  expect(await call(edits, "POST", params, { revision: 0, edit })).toMatchObject({ changes: [{ to: "median" }] });
  expect(await call(workflow, "PUT", params, stale)).toMatchObject({ code: 409, error: { code: "conflict" } });
  expect((await call(edits, "POST", params, { edit: { type: "undo" } })).workflow.steps).toEqual(stale.steps);
  expect((await call(project, "PATCH", params, { name: "Orion" })).name).toBe("Orion");
  await call(project, "DELETE", params);
  expect(await call(project, "GET", params)).toMatchObject({ code: 404, error: { code: "not_found" } });
});

it("answers bad requests with a fitting status", async () => {
  const params = await newProject();
  expect(await call(projects, "POST", {}, {})).toMatchObject({
    code: 400,
    error: { message: expect.stringContaining("folder_path") },
  });
  expect((await call(execute, "POST", params, { from_step: "none" })).code).toBe(400);
  expect((await call(files, "GET", { ...params, path: ["..", "project.json"] })).code).toBe(403);
  expect((await call(files, "GET", { ...params, path: ["none.jpg"] })).code).toBe(404);
  expect((await call(project, "DELETE", params, undefined, { Origin: "http://127.0.0.1:9" })).code).toBe(403);
});
