import { expect, it } from "vitest";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { stepCard, waitForWorkflow } from "./harness/workbench";

it("runs by hand, shows what auto chose, refuses a bad value and reruns an outdated step", async () => {
  const page = await openPage(await createSmallProject(await startApp(), { lights: 12 }), {
    expectedError: /status of 400/,
  });
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");

  const stack = stepCard(page, "Stack");
  await stack.getByRole("heading").getByRole("button").click();
  expect(await stack.getByRole("combobox", { name: "Method" }).textContent()).toMatch(/^Auto: \w/);

  const threshold = stack.getByRole("textbox", { name: "Rejection threshold" });
  await threshold.fill("99");
  await threshold.press("Enter");
  expect(await stack.getByRole("alert").textContent()).toContain("from 1 to 10");
  await expect.poll(() => threshold.inputValue()).toBe("3");

  await threshold.fill("2.5");
  await threshold.press("Enter");
  await expect.poll(() => stack.textContent()).toContain("3 σ → 2.5 σ");
  expect(await stack.textContent()).toContain("Outdated");
  expect(await stepCard(page, "Calibrate").textContent()).toContain("Completed");

  await stack.getByRole("button", { name: "Run from here" }).click();
  await stack.getByText("Completed").waitFor();
  await waitForWorkflow(page, "Completed");
  await stack.getByRole("tab", { name: "Results" }).click();
  expect(await stack.getByRole("tabpanel", { name: "Results" }).textContent()).toContain("Frames used");
});
