import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { stepCard, waitForWorkflow } from "./harness/workbench";

it("offers to restore damaged files, and to resume an interrupted run", async () => {
  const storage = await temporaryFolder();
  const app = await startApp({ NOXARA_STORAGE: storage });
  const url = await createSmallProject(app);
  const dir = join(storage, "projects", basename(url));
  const workflow = JSON.parse(readFileSync(join(dir, "workflow.json"), "utf8"));
  for (const file of ["project.json", "workflow.json"]) writeFileSync(join(dir, file), "{");

  const page = await openPage(url, { expectedError: /422/ });
  const restore = (file) =>
    page
      .getByRole("note")
      .filter({ hasText: `${file} is damaged` })
      .getByRole("button")
      .click();
  await restore("project.json");
  await page.getByRole("region", { name: "Workflow" }).getByText("workflow.json is not valid JSON").waitFor();
  await restore("workflow.json");
  await stepCard(page, "Stack").waitFor();
  expect(readdirSync(dir).filter((name) => name.includes(".damaged-"))).toHaveLength(2);

  // As a killed run leaves it.
  workflow.status = workflow.steps[0].status = "running";
  writeFileSync(join(dir, "workflow.json"), JSON.stringify(workflow));
  await page.goto(app);
  await page.getByText("Interrupted").waitFor();
  await page.goto(url);
  await page.getByText("The run was interrupted").waitFor();
  await page.getByRole("button", { name: "Resume" }).click();
  await waitForWorkflow(page, "Completed");
});
