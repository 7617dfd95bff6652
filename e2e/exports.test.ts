import { readFile } from "node:fs/promises";
import sharp from "sharp";
import { expect, it } from "vitest";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { say, stepCard, waitForWorkflow } from "./harness/workbench";

async function download(page, link) {
  const [saved] = await Promise.all([page.waitForEvent("download"), link.click()]);
  return readFile(await saved.path());
}

it("offers a second, smaller export of a square crop beside the first", async () => {
  const page = await openPage(await createSmallProject(await startApp()));
  await say(page, "crop to 1:1");
  await expect.poll(() => stepCard(page, "Crop").textContent()).toContain("1:1");
  await say(page, "add another export with largest side 100, then run it");
  await waitForWorkflow(page, "Completed");
  const sizes = [];
  for (const name of [/^final\.jpg/, /^final_2\.jpg Export 2 · 100×100/]) {
    await page.getByRole("button", { name: "Download" }).click();
    const { width, height } = await sharp(await download(page, page.getByRole("menuitem", { name }))).metadata();
    sizes.push([width, height]);
  }
  expect(sizes[0][0]).toBeGreaterThan(200);
  expect(sizes).toEqual([
    [sizes[0][0], sizes[0][0]],
    [100, 100],
  ]);
});

it("gives the acquisition details as text, and AstroBin's CSV with a filter's number that it remembers", async () => {
  const page = await openPage(await createSmallProject(await startApp(), { filter: "LP", object: "<u>M 1</u>" }));
  const dialog = page.getByRole("dialog");
  await page.getByRole("button", { name: "Acquisition" }).click();
  expect(await dialog.locator("pre").textContent()).toMatch(/^<u>M 1<\/u>\n.*LP: 4 × 60 s/s);
  await dialog.getByLabel("LP", { exact: true }).fill("4663");
  await page.reload();
  await page.getByRole("button", { name: "Acquisition" }).click();
  const csv = await download(page, dialog.getByRole("link", { name: "Save AstroBin's CSV" }));
  expect(String(csv)).toMatch(/^date,filter,number,duration,.*\n[\d-]+,4663,4,60,/);
});
