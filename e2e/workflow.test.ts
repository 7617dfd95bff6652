import { expect, it } from "vitest";
import { simulateNight } from "../lib/frames/simulator/night";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { chatPane, say, stepCard, waitForWorkflow } from "./harness/workbench";

async function openNight(filters, expectedError) {
  const folder = await temporaryFolder();
  for (const filter of filters) await simulateNight(folder, { filter, lights: 4, object: `Field ${filter}` });
  const url = await startApp();
  const created = await fetch(`${url}/api/v1/projects`, {
    method: "POST",
    body: JSON.stringify({ folder_path: folder }),
  });
  const address = `${url}/projects/${(await created.json()).id}`;
  return { address, page: await openPage(address, { expectedError }) };
}

async function choose(page, step, action) {
  await page
    .getByRole("button", { name: `Actions for ${step}`, exact: true })
    .first()
    .click();
  await page.getByRole("menuitem", { name: action }).click();
}

it("adds, moves, disables, removes and undoes by hand, and edits the JSON with errors in place", async () => {
  const { page } = await openNight([null], /status of 400/);
  const exports = page.getByRole("article", { name: /^Export/ });
  await exports.waitFor();
  await expectAccessible(page);
  await page.getByRole("button", { name: "Add step" }).click();
  await page.getByRole("textbox", { name: "Search the modules" }).fill("export");
  await expectAccessible(page);
  await page.keyboard.press("Enter");
  await expect.poll(() => exports.count()).toBe(2);

  await exports.first().getByRole("heading").getByRole("button").press("Alt+ArrowUp");
  await expect.poll(() => page.getByRole("article").nth(-3).getByRole("heading").textContent()).toContain("Export");
  await choose(page, "Export", "Remove");
  await expect.poll(() => exports.count()).toBe(1);
  await choose(page, "Register", "Disable");
  await stepCard(page, "Register").getByText("Disabled").waitFor();
  await page.getByText(/stacked unaligned/).waitFor();
  await page.keyboard.press("Control+z");
  await stepCard(page, "Register").getByText("Pending").waitFor();
  await page.getByRole("button", { name: "Redo" }).click();
  await stepCard(page, "Register").getByText("Disabled").waitFor();

  await say(page, "stack with the median");
  await expect.poll(() => stepCard(page, "Stack").textContent()).toContain("Auto → Median");
  await page.getByRole("button", { name: "History" }).click();
  const entries = page.getByRole("dialog", { name: "History" }).getByRole("listitem");
  await expect.poll(() => entries.first().textContent()).toMatch(/^Assistant.*method of Stack from auto to median/);
  expect(await entries.last().textContent()).toMatch(/^You.*Added Export/);
  await expectAccessible(page);
  await page.keyboard.press("Escape");

  await page.getByRole("tab", { name: "JSON" }).click();
  const view = page.getByRole("region", { name: "Workflow as JSON" });
  const editor = view.getByRole("textbox");
  const text = await editor.inputValue();
  const line = text.split("\n").findIndex((each) => each.includes('"median"')) + 1;
  await editor.fill(text.replace('"median"', "median"));
  expect(await view.getByRole("alert").textContent()).toContain(`Line ${line}: `);
  await editor.fill(text.replace('"median"', '"mode"'));
  await view.getByRole("button", { name: "Apply" }).click();
  expect(await view.getByRole("alert").textContent()).toMatch(new RegExp(`Line ${line}: .*method.*"mode"`));
  await expectAccessible(page);
  await editor.fill(text.replace('"median"', '"mean"'));
  await view.getByRole("button", { name: "Apply" }).click();
  await expect.poll(() => stepCard(page, "Stack").textContent()).toContain("Median → Mean");
});

it("shows the true state after a reload in mid-run, in a second tab and after a dropped stream", async () => {
  const { page, address } = await openNight(["R", "V"], /status of 409/);
  await page.getByRole("heading", { name: /^Branch: .*V$/ }).waitFor();
  const other = await openPage(address, { expectedError: /status of 409|ERR_FAILED/ });
  await say(page, "run it");
  await waitForWorkflow(page, "Running");
  await page.reload();
  await waitForWorkflow(page, "Completed");
  await waitForWorkflow(other, "Completed");
  await chatPane(other).getByRole("log").getByText("run it").first().waitFor();

  const stack = page.getByRole("article", { name: /^Stack/ }).first();
  await stack.getByRole("heading").getByRole("button").click();
  await stack.getByRole("tab", { name: "Results" }).click();
  await stack.getByRole("button", { name: "Why? Method" }).click();
  await chatPane(page)
    .getByText(/too few to measure each pixel/)
    .first()
    .waitFor();
  await expectAccessible(page);

  // The second tab gets a snapshot, and then loses its stream.
  const snapshot = await (await fetch(address.replace("/projects/", "/api/v1/projects/").concat("/workflow"))).json();
  const body = `data: ${JSON.stringify({ status: "completed", workflow: snapshot, problems: [] })}\n\n`;
  await other.route("**/workflow/status", (route) => route.fulfill({ contentType: "text/event-stream", body }));
  await other.reload();
  await waitForWorkflow(other, "Completed");
  await other.route("**/workflow/status", (route) => route.abort());
  await other.getByText("Reconnecting…").waitFor();
  const name = await stack.getByRole("heading").first().locator("span").nth(1).textContent();
  await choose(page, name, "Disable");
  await stack.getByText("Disabled").waitFor();
  await choose(other, name, "Remove");
  await other.getByText(/The workflow has changed/).waitFor();
  await other.unrouteAll();
  await stepCard(other, name).getByText("Disabled").waitFor();

  await page.getByRole("button", { name: "Red night mode" }).click();
  await page.setViewportSize({ width: 800, height: 720 });
  await page.reload();
  await page.getByRole("button", { name: "Chat", exact: true }).click();
  await chatPane(page).getByRole("log").getByText("run it").first().waitFor();
  expect(await page.evaluate(() => getComputedStyle(document.body).color)).toBe("rgb(255, 77, 64)");
  await expectAccessible(page);
});
