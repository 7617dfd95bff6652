import { expect, it } from "vitest";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";

it("asks for a run, and then tells of the cloud and marks its frame", async () => {
  const page = await openPage(await createSmallProject(await startApp(), { overrides: { 1: { cloud: 0.5 } } }));
  const pane = page.getByRole("region", { name: "Diagnosis" });
  await page.getByRole("tab", { name: "Diagnosis" }).click();
  await pane.getByText("Run the workflow").waitFor();
  await page.getByRole("region", { name: "Workflow" }).getByRole("button", { name: "Execute Workflow" }).click();
  const cloud = pane.getByRole("article", { name: "Cloud" });
  expect(await cloud.textContent()).toContain("1 of 4 frames");
  await cloud.getByRole("button", { name: "Mark in the plots" }).click();
  await pane.getByRole("status").getByText("light_002.fits").waitFor();
  await pane.getByRole("img", { name: /^Star shapes across the field/ }).waitFor();
  await expectAccessible(page);
});
