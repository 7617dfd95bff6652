import { cpSync, existsSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import * as registry from "../../tools/loader/registry";
import { simulateNight } from "../frames/simulator/night";
import { packagePath } from "../paths";
import { scratchFolder, scratchStorage, writeFiles } from "../workflow/test-support";
import { UsageError } from "./output";
import { listTools, runTool, showTool } from "./tools";

async function capture(command) {
  const [out, err] = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, "write").mockReturnValue(true));
  try {
    const code = await command();
    const [stdout, stderr] = [out, err].map((spy) => spy.mock.calls.map(([text]) => text).join(""));
    return { code, stdout, stderr };
  } finally {
    for (const spy of [out, err]) spy.mockRestore();
  }
}

async function run(name, args, project = undefined) {
  const { code, stdout } = await capture(() => runTool(name, { args: JSON.stringify(args), project, json: true }));
  return { code, ...JSON.parse(stdout) };
}

it("lists an inactive tool, and reports a broken one by file and field", async () => {
  const folder = scratchFolder();
  cpSync(packagePath("tools/definitions/cancel_job.yml"), join(folder, "definitions/wrong.yml"));
  const later = {
    name: "later",
    description: "Soon",
    type: "local",
    status: "planned",
    parameters: { type: "object" },
  };
  writeFiles(folder, { "definitions/later.yml": later });
  const loaded = registry.loadTools(folder);
  const spy = vi.spyOn(registry, "loadTools").mockReturnValue(loaded);
  onTestFinished(() => spy.mockRestore());
  expect(await capture(() => listTools({}))).toEqual({
    code: 0,
    stdout: "later  planned  Soon\n",
    stderr: expect.stringContaining("wrong.yml is not valid: name:"),
  });
  expect(JSON.parse((await capture(() => showTool("later", { json: true }))).stdout)).toMatchObject(later);
  expect(() => showTool("wrong", {})).toThrow("wrong.yml is not valid");
  expect(await run("later", {})).toMatchObject({ code: 1, error: { code: "forbidden" } });
});

it("reads the folder that is named, but keeps to a project that is given, and waits for its run", async () => {
  scratchStorage();
  const folder = scratchFolder();
  await simulateNight(folder, { width: 160, height: 120, stars: 40, lights: 1 });
  const folder_path = relative(process.cwd(), folder);
  expect(await run("analyze_files", { folder_path })).toMatchObject({ code: 0, data: { counts: { LIGHT: 1 } } });
  const id = (await run("create_project", { folder_path })).data.project_id;
  expect(await run("list_files", { folder_path: ".." }, id)).toMatchObject({ code: 1, error: { code: "forbidden" } });
  const ended = await run("execute_job", {}, id);
  expect([ended.code, ended.data.status, existsSync(ended.preview)]).toEqual([0, "completed", true]);
});

it("takes bad arguments for wrong usage", async () => {
  await expect(runTool("list_files", { args: "{folder" })).rejects.toThrow(UsageError);
  expect(await run("analyze_files", {})).toMatchObject({ code: 2, error: { problems: [{ field: "folder_path" }] } });
});
