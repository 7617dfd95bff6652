import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { packagePath } from "../lib/paths";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { measurePicture, stepCard, waitForWorkflow } from "./harness/workbench";

const poll = (read) => expect.poll(read, { timeout: 60_000 });

async function execute(page) {
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");
}

async function act(page, name, action) {
  await page.getByRole("button", { name: `Actions for ${name}` }).click();
  await page.getByRole("menuitem", { name: action }).click();
}

it("shows the looks side by side after the first run, and picks one with one click and one Undo", async () => {
  const page = await openPage(await createSmallProject(await startApp(), { nebulaAdu: 800 }));
  const looks = page.getByRole("group", { name: "Looks" });
  await stepCard(page, "Overall look").waitFor();
  expect(await looks.count()).toBe(0);
  await execute(page);
  await poll(() => looks.locator("img").evaluateAll((all) => all.filter((img) => img.naturalWidth > 0).length)).toBe(4);
  const natural = await measurePicture(page);

  await looks.getByRole("button", { name: "soft" }).click();
  await looks.getByRole("button", { name: "soft", pressed: true, disabled: false }).waitFor();
  await poll(async () => (await measurePicture(page)).median).toBeGreaterThan(natural.median + 3);
  await waitForWorkflow(page, "Completed");
  await page.getByRole("button", { name: /^Undo/ }).click();
  await looks.getByRole("button", { name: "natural", pressed: true }).waitFor();
});

it("works without the stars in one edit, fades them with one slider, and exports the picture without them", async () => {
  const page = await openPage(await createSmallProject(await startApp(), { bayer: null }));
  await act(page, "Separate stars", "Remove");
  await stepCard(page, "Put the stars back").waitFor({ state: "detached" });
  await page.getByRole("button", { name: "Add step" }).click();
  await page.getByRole("textbox", { name: "Search the modules" }).fill("work without the stars");
  await page.getByRole("button", { name: /^Put the stars back/ }).click();
  await stepCard(page, "Separate stars").waitFor();
  await act(page, "Put the stars back", "Export without the stars");
  await stepCard(page, "Export without stars").waitFor();
  await execute(page);
  const starry = await measurePicture(page);

  const card = stepCard(page, "Put the stars back");
  await card.getByRole("heading").getByRole("button").click();
  await card.getByRole("slider", { name: "Star strength slider" }).press("Home");
  await poll(async () => (await measurePicture(page)).brightest).toBeLessThan(starry.brightest - 20);
  const faded = await measurePicture(page);
  await page.getByRole("button", { name: "Show the picture after Export without stars" }).click();
  await page.getByRole("heading", { name: "After Export without stars" }).waitFor();
  expect(Math.abs((await measurePicture(page)).brightest - faded.brightest)).toBeLessThan(12);
});

it("offers a project of the first release the new plan, which Undo takes back", async () => {
  const storage = await temporaryFolder();
  cpSync(packagePath("lib/projects/fixtures/format-1"), join(storage, "projects", "proj_old"), { recursive: true });
  const page = await openPage(`${await startApp({ NOXARA_STORAGE: storage })}/projects/proj_old`);
  await page.getByRole("button", { name: "Use the new plan" }).click();
  await stepCard(page, "Put the stars back").waitFor();
  expect(await page.getByRole("button", { name: "Use the new plan" }).count()).toBe(0);
  await execute(page);
  await page.getByRole("button", { name: /^Undo/ }).click();
  await page.getByRole("button", { name: "Keep mine" }).click();
  await page.reload();
  await stepCard(page, "Stretch").waitFor();
  expect(await page.getByRole("complementary", { name: "A newer plan" }).count()).toBe(0);
});
