import { expect, it } from "vitest";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { stepCard, waitForWorkflow } from "./harness/workbench";

const COMET = { x: 110, y: 130, dx: 15, dy: -5, peakAdu: 2500, corePx: 2 };

it("marks a comet with a click in the first frame and one in the last", async () => {
  const app = await startApp();
  const address = await createSmallProject(app, { comet: COMET, ditherPx: 0 });
  const route = `${address.replace("/projects/", "/api/v1/projects/")}/workflow`;
  const planned = await (await fetch(route)).json();
  await fetch(route, { method: "PUT", body: JSON.stringify({ ...planned, steps: planned.steps.slice(0, 3) }) });
  const page = await openPage(address);
  await page.getByRole("region", { name: "Workflow" }).getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");
  await stepCard(page, "Stack").getByRole("heading").getByRole("button").click();
  const picture = page.getByRole("region", { name: "Picture" });
  await picture.getByText("Mark a comet").click();
  for (const [light, request] of [
    [0, "first frame, light_001.fits"],
    [3, "last frame, light_004.fits"],
  ] as const) {
    await picture.getByText(request).waitFor();
    const marks = picture.getByRole("img", { name: "The comet's marks" });
    await marks.waitFor();
    const { x, y, width } = (await marks.boundingBox()) ?? { x: 0, y: 0, width: 0 };
    const zoom = width / 320;
    await page.mouse.click(
      x + zoom * (COMET.x + light * COMET.dx + 0.5),
      y + zoom * (COMET.y + light * COMET.dy + 0.5),
    );
  }
  await picture.getByText("The comet's track is marked").waitFor();
  const { steps } = await (await fetch(route)).json();
  const places = steps[2].parameters.comet_marks.match(/ [\d.]+/g).map(Number);
  for (const [index, wanted] of [110, 130, 155, 115].entries())
    expect(Math.abs(places[index] - wanted)).toBeLessThan(1.5);
  await expectAccessible(page);
});
