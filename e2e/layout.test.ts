import { expect, it } from "vitest";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { waitForWorkflow } from "./harness/workbench";

const WIDTHS = [1440, 1280, 1024, 768, 390];

/** Runs in the page: the headings that are cut short, and the controls that stick out of their pane. */
function findMisfits() {
  const { scrollWidth, clientWidth } = document.documentElement;
  const misfits = scrollWidth > clientWidth ? ["The page scrolls sideways"] : [];
  for (const heading of document.querySelectorAll("main h2, article h3 span")) {
    if (heading.scrollWidth > heading.clientWidth) misfits.push(`Cut: ${heading.textContent}`);
  }
  for (const pane of document.querySelectorAll(
    "section:is([aria-label=Picture], [aria-label=Frames], [aria-label=Diagnosis])",
  )) {
    const { left, right } = pane.getBoundingClientRect();
    for (const control of pane.querySelectorAll(":is(button, a, label, svg[role=img]):not(table *)")) {
      const box = control.getBoundingClientRect();
      if (box.width === 0 || (box.left >= left - 1 && box.right <= right + 1)) continue;
      misfits.push(`Outside: ${control.ariaLabel ?? control.textContent}`);
    }
  }
  return misfits;
}

it("keeps titles, step names and controls whole and in the window, from a desktop to a phone", async () => {
  const app = await startApp();
  const page = await openPage(await createSmallProject(app));
  async function check(view) {
    for (const width of WIDTHS) {
      await page.setViewportSize({ width, height: 800 });
      await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
      expect.soft(await page.evaluate(findMisfits), `${view} at ${width} px`).toEqual([]);
    }
  }
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");
  await check("The result");
  await page.getByRole("button", { name: /Show the picture after .*(gradient|background)/i }).click();
  await page.getByRole("button", { name: "Screen stretch" }).waitFor();
  await check("A linear picture");
  await page.getByRole("tab", { name: "Frames" }).click();
  await page.getByRole("tab", { name: "Blink" }).click();
  await page.getByRole("img", { name: "Histogram" }).waitFor();
  await check("Blink");
  await page.getByRole("tab", { name: "Diagnosis" }).click();
  await page.getByRole("img", { name: /^Star shapes/ }).waitFor();
  await check("The diagnosis");
  await page.getByRole("tab", { name: "JSON" }).click();
  await check("The JSON");
  for (const path of ["/", "/new", "/settings"]) {
    await page.goto(app + path, { waitUntil: "networkidle" });
    await check(path);
  }
});
