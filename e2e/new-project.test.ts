import { expect, it } from "vitest";
import { simulateNight } from "../lib/frames/simulator/night";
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

it("fills the form from a pasted folder, and saves a correction", async () => {
  const folder = await temporaryFolder();
  await simulateNight(folder, { width: 48, height: 32, stars: 3, lights: 3, darks: 2, object: "M 42" });
  const page = await openPage(await startApp());

  await page.getByRole("button", { name: "New project from a folder" }).click();
  await page.getByLabel("Folder path").fill(folder);
  await page.getByText("Filled in from the frames' headers").waitFor();
  expect(await page.getByLabel("Object").inputValue()).toBe("M 42");
  expect(await page.getByRole("dialog").textContent()).toMatch(/3 lights.*2 darks.*no flats/s);

  await page.getByLabel("Telescope").fill("My Newtonian");
  await page.getByRole("button", { name: "Create project" }).click();
  await page.waitForURL(/\/projects\//);
  await page.getByText("My Newtonian").waitFor();
});
