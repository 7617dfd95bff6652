import { readFile } from "node:fs/promises";
import { expect, it } from "vitest";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { measurePicture, stepCard, waitForWorkflow } from "./harness/workbench";

it("previews a slider without a run, zooms, reads pixels, compares and downloads", async () => {
  const page = await openPage(await createSmallProject(await startApp()));
  const pane = page.getByRole("region", { name: "Picture" });
  const stage = pane.getByRole("application");
  const readout = pane.getByRole("note", { name: "Pixel values" });
  const green = async () => Number(/G (\S+)/.exec(await readout.textContent())[1]);
  const poll = (read) => expect.poll(read, { timeout: 30_000 });

  await pane.getByText("No picture yet").waitFor();
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");
  await pane.getByRole("heading", { name: "After Export" }).waitFor();
  const exported = await measurePicture(page);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    pane.getByRole("link", { name: "Download final.jpg" }).click(),
  ]);
  expect((await readFile(await download.path())).toString("hex", 0, 2)).toBe("ffd8");
  await page.getByRole("button", { name: "Show the picture after Stack" }).click();
  await pane.getByRole("button", { name: "Download" }).click();
  await poll(() => page.getByRole("menuitem").allTextContents()).toEqual([
    "stacked.fits Stack",
    expect.stringMatching(/^final.jpg Export · \d+×\d+ · /),
  ]);
  await page.keyboard.press("Escape");
  await pane.getByRole("button", { name: "Show latest" }).click();

  await stepCard(page, "Stretch").getByRole("heading").getByRole("button").click();
  await page.getByRole("slider", { name: "Sky brightness slider" }).hover();
  await page.mouse.down();
  await page.mouse.move(900, 400);
  await pane.getByText("Live preview").waitFor();
  await poll(async () => (await measurePicture(page)).median).toBeGreaterThan(120);
  expect(exported.median).toBeLessThan(50);
  expect(await stepCard(page, "Stretch").textContent()).not.toContain("Outdated");
  await page.mouse.up();
  await stepCard(page, "Stretch").getByText("Outdated").waitFor();
  expect(await pane.textContent()).toMatch(/After Export.*Live preview/);

  await pane.getByRole("combobox", { name: "Compare with" }).click();
  await page.getByRole("option", { name: "Stack" }).click();
  await stage.hover({ position: { x: 60, y: 240 } });
  await poll(green).toBeLessThan(0.1);
  await pane.getByRole("slider", { name: "Before and after" }).press("Home");
  await stage.hover({ position: { x: 61, y: 240 } });
  await poll(green).toBeGreaterThan(0.1);
  await expectAccessible(page);

  await page.getByRole("button", { name: "Show the picture after Register" }).click();
  await pane.getByRole("combobox", { name: "Compare with" }).click();
  await page.getByRole("option", { name: "Stop comparing" }).click();
  await pane.getByText(/\.fits?, .*aligned/).waitFor();
  await pane.getByRole("img", { name: "Histogram" }).waitFor();
  await pane.getByRole("button", { name: "Screen stretch", pressed: true }).click();
  await poll(async () => (await measurePicture(page)).median).toBeLessThan(10);

  for (const key of ["1", "+", "+", "+"]) await stage.press(key);
  await pane.getByText("338%").waitFor();
  await poll(() => readout.textContent()).toMatch(/^x 1(59|60),/);
  await stage.press("ArrowRight");
  await poll(() => readout.textContent()).toMatch(/^x 17[78],/);
  await expectAccessible(page);
});
