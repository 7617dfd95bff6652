import { expect, it } from "vitest";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { chatPane, say } from "./harness/workbench";

it("asks for a run, and then tells of the cloud and marks its frame; the chat shows a cure beside the old picture", async () => {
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

  await say(page, "the sky is too bright");
  const chat = chatPane(page);
  await expect
    .poll(() => chat.getByRole("img", { name: "After" }).evaluate((image) => image.naturalWidth))
    .toBeGreaterThan(0);
  await chat.getByRole("button", { name: "Undo" }).click();
  await chat.getByText("I undid the last change").waitFor();
});
