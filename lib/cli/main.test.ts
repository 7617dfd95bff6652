import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, truncateSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { simulateNight } from "../frames/simulator/night";
import { packagePath } from "../paths";
import { modifyStep } from "../workflow/edits";
import { editWorkflow } from "../workflow/history";
import { loadWorkflow } from "../workflow/store";
import { HAND_WRITTEN, scratchFolder, scratchStorage, writeFiles } from "../workflow/test-support";

async function noxara(...args) {
  const child = spawn(process.execPath, [packagePath("bin/noxara.js"), ...args, "--json"]);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]);
  return { code, stderr, json: JSON.parse(stdout) };
}

it("makes a picture despite a truncated frame, then reruns only from a changed stretch", async () => {
  scratchStorage();
  const folder = scratchFolder();
  const { lights } = await simulateNight(folder, { lights: 5, darks: 3, filter: "Ha" });
  truncateSync(lights[2].path, 10_000);
  const { code, stderr, json } = await noxara("process", folder);
  const stack = { filter: "Ha", frames_used: 4, frames_rejected: [{ path: lights[2].path }] };
  expect({ code, ...json }).toMatchObject({ code: 0, status: "completed", stacks: [stack] });
  expect(stderr).toContain(json.stacks[0].frames_rejected[0].reason);
  const [dir, picture] = [json.project_dir, readFileSync(json.final)];
  const before = await loadWorkflow(dir);

  await editWorkflow(dir, "user", (old) =>
    modifyStep(old, old.steps.find(({ module }) => module === "stretch").id, { parameters: { background: 0.33 } }),
  );
  const again = await noxara("run", json.project_id);
  expect(again.json).toEqual(json);
  const later = before.steps.slice(before.steps.findIndex(({ module }) => module === "stretch"));
  expect(again.stderr.match(/^.+(?=: done)/gm)).toEqual(later.map(({ name }) => name));
  expect((await loadWorkflow(dir)).steps.slice(0, 3)).toEqual(before.steps.slice(0, 3));
  expect(readFileSync(json.final).equals(picture)).toBe(false);
});

it("runs a hand-written project", async () => {
  const dir = join(scratchStorage(), "proj_by_hand");
  await simulateNight(join(dir, "raw"), { lights: 4, darks: 3 });
  writeFiles(dir, { "workflow.json": HAND_WRITTEN, "project.json": { id: "proj_m42", name: "M42" } });
  const { code, stderr, json } = await noxara("run", "proj_by_hand");
  expect({ code, ...json }).toMatchObject({ code: 0, stacks: [{ frames_used: 4 }], final: null });
  expect(existsSync(json.stacks[0].path)).toBe(true);
  expect(stderr).toContain("unaligned");
});

it("analyses a folder, and stops at the stack when asked", async () => {
  scratchStorage();
  const folder = scratchFolder();
  await simulateNight(folder, { lights: 1, bayer: "GRBG" });
  expect((await noxara("analyze", folder)).json).toMatchObject({
    files: [{ type: "LIGHT", exposure: 60, bayer: "GRBG" }],
    skipped: [],
  });
  const { json } = await noxara("process", folder, "--until", "stack");
  expect(json).toMatchObject({ status: "completed", stacks: [{ frames_used: 1 }], final: null });
});

it.each([
  [["frobnicate"], 2, "unknown command"],
  [["process"], 2, "missing required argument"],
  [["process", ".", "--until", "blur"], 2, "expected one of calibrate"],
  [["serve", "--port", "x"], 2, "1 to 65535"],
  [["run", "proj_none"], 1, "There is no project"],
])("answers %j with exit code %i and one JSON value", async (args, expected, message) => {
  scratchStorage();
  const { code, stderr, json } = await noxara(...args);
  expect([code, stderr, json.error.message]).toEqual([
    expected,
    expect.stringContaining(message),
    expect.stringContaining(message),
  ]);
});

it("says that a port is in use", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const result = await noxara("--port", String(server.address().port));
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("is in use") });
});
