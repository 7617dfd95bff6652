import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../lib/frames/simulator/night";
import { hashesOf, zipOf } from "../lib/projects/test-archives";
import { HAND_WRITTEN } from "../lib/workflow/test-support";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { measurePicture, waitForWorkflow } from "./harness/workbench";

it("exports a project, refuses a hostile zip, imports the export and clears results", async () => {
  const [night, storage, downloads] = await Promise.all([temporaryFolder(), temporaryFolder(), temporaryFolder()]);
  const [url] = await Promise.all([
    startApp({ NOXARA_STORAGE: storage }),
    simulateNight(night, { width: 160, height: 120, stars: 30, faintestStarAdu: 9000, lights: 3 }),
  ]);
  const api = async (path, init?) => (await fetch(`${url}/api/v1/projects${path}`, init)).json();
  const post = (path, body) => api(path, { method: "POST", body: JSON.stringify(body) });
  const { id } = await post("", { folder_path: night, name: "Veil", template: "basic" });
  await post(`/${id}/workflow/execute`, {});
  const page = await openPage(url, { expectedError: /status of 400/ });
  await expect.poll(async () => (await api(`/${id}/workflow`)).status).toBe("completed");
  await page.reload();
  const press = (name) => page.getByRole("button", { name }).click();
  const dialog = page.getByRole("dialog");
  const filesOf = (project, folder) => hashesOf(join(storage, "projects", project, folder));
  const [frames, results] = [await filesOf(id, "raw"), await filesOf(id, "processed")];

  await press("Export Veil");
  await dialog.getByRole("switch", { name: /Include the raw frames/ }).click();
  const [download] = await Promise.all([page.waitForEvent("download"), press("Download zip")]);
  expect(download.suggestedFilename()).toMatch(/^veil.*_no_raw\.zip$/);
  await download.saveAs(join(downloads, "veil.zip"));
  expect((await api(`/${id}/export?raw=maybe`)).error.message).toMatch(/raw: .*"true"/);

  const whole = await (await fetch(`${url}/api/v1/projects/${id}/export`)).blob();
  const copy = await api("/import", { method: "POST", body: whole });
  expect([await filesOf(copy.id, "raw"), await filesOf(copy.id, "processed")]).toEqual([frames, results]);
  await api(`/${copy.id}`, { method: "DELETE" });

  await press(/on disk for Veil/);
  await expectAccessible(page);
  await press(/^Clear \d/);
  await page.getByRole("link", { name: /Veil/ }).getByText("Ready").waitFor();
  expect([await filesOf(id, "raw"), await filesOf(id, "processed")]).toEqual([frames, {}]);

  await press("Import a project");
  const picker = dialog.locator("input[type=file]");
  const buffer = await zipOf([
    ["workflow.json", HAND_WRITTEN],
    ["../../escaped", "x"],
  ]);
  await picker.setInputFiles({ name: "hostile.zip", mimeType: "application/zip", buffer });
  await dialog.getByRole("alert").getByText('"../../escaped" is not a path inside the project').waitFor();
  expect(readdirSync(storage)).not.toContain("escaped");
  expect(readdirSync(join(storage, "projects"))).toEqual([id]);

  await picker.setInputFiles(join(downloads, "veil.zip"));
  await waitForWorkflow(page, "Completed");
  expect(page.url()).toBe(`${url}/projects/${id}_2`);
  expect((await measurePicture(page)).brightest).toBeGreaterThan(200);
  expect(await api(`/${id}_2/disk`, { method: "DELETE" })).toMatchObject({ raw_bytes: 0, freed_bytes: 0 });
  expect(await filesOf(`${id}_2`, "processed")).toEqual(results);
});
