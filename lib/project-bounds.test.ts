import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { writeJsonFile } from "./json-file";
import { deleteProject, listProjects, projectsFolder } from "./projects/store";
import { rawFrames } from "./workflow/raw-frames";
import { scratchFolder, scratchStorage } from "./workflow/test-support";

function copiedProject() {
  scratchStorage();
  const dir = join(projectsFolder(), "copied");
  mkdirSync(join(dir, "raw"), { recursive: true });
  return dir;
}

it("shows nothing of a file that project.json links to", async () => {
  const dir = copiedProject();
  symlinkSync(join(scratchFolder({ "a.json": '{"key": "sk-linked"}' }), "a.json"), join(dir, "project.json"));
  const listing = JSON.stringify(await listProjects());
  expect(listing).toContain("leads outside");
  expect(listing).not.toContain("sk-linked");
});

it("neither writes JSON nor lists frames through a linked folder", async () => {
  const [dir, outside] = [copiedProject(), scratchFolder()];
  for (const place of ["chat", "raw/lights"]) symlinkSync(outside, join(dir, place), "junction");
  await expect(writeJsonFile(join(dir, "chat/messages.json"), {})).rejects.toThrow("leads outside");
  await expect(rawFrames(dir)).rejects.toThrow("leads outside");
  expect(readdirSync(outside)).toEqual([]);
});

it("deletes a project that claims to be running without writing through its link", async () => {
  const state = { pid: 1, host: "elsewhere", heartbeat_ms: Date.now(), step_id: null, progress: 0 };
  const [dir, outside] = [copiedProject(), scratchFolder({ "state.json": JSON.stringify(state) })];
  writeFileSync(join(dir, "workflow.json"), JSON.stringify({ id: "a", project_id: "b", status: "running", steps: [] }));
  symlinkSync(outside, join(dir, ".run"), "junction");
  await deleteProject("copied");
  expect(readdirSync(outside)).toEqual(["state.json"]);
});
