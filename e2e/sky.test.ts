import { join } from "node:path";
import { expect, it } from "vitest";
import { writeFits } from "../lib/formats/fits-writer";
import { findObject } from "../lib/sky/catalogues/objects";
import { photograph, wcsAt } from "../lib/sky/test-sky";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { stepCard, waitForWorkflow } from "./harness/workbench";

it("labels a solved picture, names what is clicked, and plots the colour fit", async () => {
  const [app, folder] = [await startApp(), await temporaryFolder()];
  const image = photograph(wcsAt(findObject("M 32"), { widthDeg: 3, turnDeg: 20 }), { gains: [0.6, 1, 0.8] });
  writeFits(join(folder, "stack.fits"), image, [
    { keyword: "IMAGETYP", value: "Master Light" },
    { keyword: "STACKCNT", value: 20 },
  ]);
  const body = JSON.stringify({ folder_path: folder });
  const { id } = await (await fetch(`${app}/api/v1/projects`, { method: "POST", body })).json();
  const page = await openPage(`${app}/projects/${id}`);
  await page.getByRole("region", { name: "Workflow" }).getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");
  await page.getByText(/stars to magnitude/).waitFor({ state: "attached" });
  expect((await (await fetch(`${app}/api/v1/projects/${id}`)).json()).object_name).toBe("M 31");

  const pane = page.getByRole("region", { name: "Picture" });
  await pane.getByRole("button", { name: "Show the marks" }).click();
  const labels = pane.getByRole("img", { name: /^Sky labels: .*M 32/ });
  await labels.getByText("M 110").waitFor();
  const boxes = await labels
    .locator("text")
    .evaluateAll((texts) => texts.map((text) => text.getBoundingClientRect().toJSON()));
  const overlap = (a, b) =>
    a !== b && a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
  expect(boxes.filter((a) => boxes.some((b) => overlap(a, b)))).toEqual([]);

  await pane.getByRole("application").click();
  expect(await pane.getByRole("status", { name: "Position on the sky" }).textContent()).toMatch(
    /^M 32, galaxy.*RA 0h 42m 4\ds, Dec \+40° 5[12]′/,
  );
  await pane.getByRole("button", { name: "Download" }).click();
  await page.getByRole("menuitem", { name: /annotated\.jpg/ }).waitFor();
  await page.keyboard.press("Escape");

  const card = stepCard(page, "Calibrate colour");
  await card
    .getByRole("button", { name: /Calibrate colour/ })
    .first()
    .click();
  await card.getByRole("tab", { name: "Results" }).click();
  await card.getByRole("img", { name: /^The fit/ }).waitFor();
  await expectAccessible(page);
});
