import { expect, it } from "vitest";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";

it("says in the form that a folder is empty, and makes no project", async () => {
  const folder = await temporaryFolder();
  const page = await openPage(await startApp(), { expectedError: /status of 4\d\d/ });

  await page.getByRole("button", { name: "New project from a folder" }).click();
  await page.getByLabel("Folder path").fill(folder);
  await page.getByRole("button", { name: "Create project" }).click();

  const message = await page.getByRole("dialog").getByRole("alert").textContent();
  expect(message).toContain(folder);
  expect(message).toMatch(/empty|no frames/i);
  expect(await page.getByLabel("Folder path").inputValue()).toBe(folder);

  await page.reload();
  await page.getByText("No projects yet").waitFor();
});
