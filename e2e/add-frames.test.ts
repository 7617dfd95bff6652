import { basename } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../lib/frames/simulator/night";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { stepCard, waitForWorkflow } from "./harness/workbench";

async function openProject() {
  const page = await openPage(await createSmallProject(await startApp(), { object: "M 31" }));
  await page.getByRole("tab", { name: "Frames" }).click();
  const header = page.locator("header").first();
  await header.getByText("4 lights").waitFor();
  return { page, header, dialog: page.getByRole("dialog", { name: "Add frames" }) };
}

async function nextNight(options) {
  const folder = await temporaryFolder();
  await simulateNight(folder, { lights: 3, bayer: "RGGB", exposureSeconds: 120, object: "M 31", ...options });
  return folder;
}

async function choose(page, label, option) {
  await page.getByRole("combobox", { name: label }).click();
  await page.getByRole("option", { name: option, exact: true }).click();
}

it("previews and corrects an uploaded night, shows it in the header, and removes it again", async () => {
  const { page, header, dialog } = await openProject();
  const folder = await nextNight({ object: "Andromeda Galaxy" });
  await page.getByRole("button").getByText("Add frames").click();
  await dialog.getByRole("region", { name: "Browse the disk" }).waitFor();
  await dialog.getByLabel("Folder to upload").setInputFiles(folder);
  await dialog.getByRole("region", { name: "Stacks" }).getByText("With 4 lights of M 31").waitFor();
  await dialog.getByRole("button", { name: "3 lights" }).click();
  await choose(page, `${basename(folder)}/lights/light_003.fits`, "Dark");
  await dialog.getByText("1 dark matches the lights").waitFor();
  await expectAccessible(page);
  await dialog.getByRole("button", { name: "Add to the project" }).click();
  await dialog.getByText("Added 2 lights and 1 dark.").waitFor();
  await header.getByText(/6 lights.*1 dark/).waitFor();

  await dialog.getByRole("button", { name: "Remove 2 lights and 1 dark" }).click();
  await page.getByRole("button", { name: "Remove frames" }).click();
  await dialog.getByText("Removed 2 lights and 1 dark.").waitFor();
  await header.getByText(/4 lights.*No calibration frames/).waitFor();
  await dialog.getByRole("button", { name: "Close" }).click();
  await page.getByText("4 of 4 lights used").waitFor();
});

it("asks where a night with a new FILTER card goes, and lists it in the table of a finished project", async () => {
  const { page, dialog } = await openProject();
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");
  await page.getByRole("tab", { name: "Frames" }).click();
  await page.getByRole("button", { name: "Add frames" }).click();
  await dialog.getByLabel("Folder path").fill(await nextNight({ filter: "L-eXtreme" }));
  const warning = dialog.getByText("They are stacked apart");
  await warning.waitFor();
  await choose(page, "Stack of 3 lights", "With 4 lights of M 31");
  await warning.waitFor({ state: "detached" });
  await dialog.getByRole("button", { name: "Add to the project" }).click();
  await dialog.getByText("Added 3 lights.").waitFor();
  await dialog.getByRole("button", { name: "Close" }).click();
  expect(await stepCard(page, "Stack (L-eXtreme)").count()).toBe(0);
  await page.getByText("7 of 7 lights used").waitFor();
});
