import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, it, onTestFinished } from "vitest";
import { simulateNight } from "../frames/simulator/night";
import { packagePath } from "../paths";
import { scratchFolder, scratchStorage } from "../workflow/test-support";

it("takes a folder to a picture over stdio", { timeout: 180_000 }, async () => {
  const env = { NOXARA_STORAGE: dirname(scratchStorage()) };
  const folder_path = scratchFolder();
  await simulateNight(folder_path, { width: 160, height: 120, stars: 50, lights: 4 });
  const client = new Client({ name: "test", version: "1" });
  const faults = [];
  client.onerror = (error) => faults.push(error);
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [packagePath("bin/noxara.js"), "mcp"], env }),
  );
  onTestFinished(() => client.close());
  async function call(name, args, options = undefined) {
    const { content, isError, structuredContent } = await client.callTool(
      { name, arguments: args },
      undefined,
      options,
    );
    return { ...JSON.parse(content[0].text), image: content[1], isError, structuredContent };
  }

  const { tools } = await client.listTools();
  const required = Object.fromEntries(tools.map(({ name, inputSchema }) => [name, inputSchema.required]));
  expect(required).toMatchObject({ create_project: ["folder_path"], view_step_output: ["project_id", "step"] });
  const destructive = tools.filter(({ annotations }) => annotations.destructiveHint).map(({ name }) => name);
  expect(destructive).toEqual(["remove_workflow_step", "use_template"]);
  const { parameters } = tools.find(({ name }) => name === "modify_workflow_step").inputSchema.properties;
  expect(parameters.properties).toHaveProperty("sigma");

  const { project_id } = (await call("create_project", { folder_path })).data;
  expect((await call("list_projects", {})).structuredContent.data.projects).toMatchObject([{ project_id, lights: 4 }]);
  await call("modify_workflow_step", { project_id, step: "stack", parameters: { method: "median" } });
  await call("select_frames", { project_id, leave_out: ["2"] });
  const progress = [];
  const run = await call(
    "execute_job",
    { project_id, wait: true },
    { onprogress: (each) => progress.push(each.progress) },
  );
  expect(run.data).toMatchObject({ status: "completed", stacks: [{ frames_used: 3 }] });
  expect(existsSync(run.data.final)).toBe(true);
  expect(Buffer.from(run.image.data, "base64").toString("hex", 0, 3)).toBe("ffd8ff");
  expect(progress.length).toBeGreaterThan(0);
  expect(progress).toEqual([...new Set(progress)].sort((a, b) => a - b));

  expect(await call("view_step_output", { project_id, step: "stack" })).toMatchObject({
    data: {
      reason: expect.any(String),
      parameters: { method: "median" },
      metrics: { frames_used: 3 },
      left_out_count: 1,
    },
    image: { type: "image", mimeType: "image/jpeg" },
    structuredContent: undefined,
  });
  const { frames, left_out } = (await call("list_frames", { project_id, sort_by: "weight" })).data;
  expect(frames).toHaveLength(3);
  expect(frames[0].weight).toBeLessThan(frames[2].weight);
  expect(left_out).toMatchObject([{ reason: expect.stringContaining("on request") }]);

  await call("execute_job", { project_id, from_step: "calibrate" });
  expect((await call("cancel_job", { project_id })).data.status).not.toBe("running");
  expect(await call("list_files", { project_id, folder_path: scratchFolder() })).toMatchObject({
    isError: true,
    error: { code: "forbidden" },
  });
  expect((await call("list_files", { folder_path })).error.message).toContain("project_id");
  // The SDK reports a notification that arrives together with its request's answer, which is no fault of the stream.
  expect(faults.filter(({ message }) => !message.includes("unknown token"))).toEqual([]);
});
