import { expect, it } from "vitest";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { stepCard, waitForWorkflow } from "./harness/workbench";

it("shows a background's samples, draws a crop, and changes the template and back", async () => {
  const page = await openPage(await createSmallProject(await startApp(), { gradient: 0.02 }));
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const view = (name) =>
    stepCard(page, name)
      .getByRole("button", { name: /^Show the picture/ })
      .click();
  const route = () => page.url().replace("/projects/", "/api/v1/projects/");
  const steps = async () => (await (await fetch(`${route()}/workflow`)).json()).steps;
  const cropped = async () => (await steps()).find(({ module }) => module === "crop")?.parameters;
  await press("Execute Workflow");
  await waitForWorkflow(page, "Completed");

  await view("Remove gradient");
  await press("Samples");
  await page.getByText(/[1-9]\d* used as sky/).waitFor();
  await page.getByRole("img", { name: "Background samples" }).waitFor();

  await view("Crop");
  await press("Draw the crop");
  const box = await page.getByRole("img", { name: "The area that is kept" }).locator("..").boundingBox();
  await page.mouse.move(box.x + 0.1 * box.width, box.y + 0.2 * box.height);
  await page.mouse.down();
  await page.mouse.move(box.x + 0.7 * box.width, box.y + 0.95 * box.height, { steps: 3 });
  await page.mouse.up();
  const [left, top, right, bottom] = [10, 20, 30, 5].map((percent) => expect.closeTo(percent, 0));
  await expect.poll(cropped).toEqual({ left, top, right, bottom });

  await page.getByRole("button", { name: /^Template: deep-sky-colour/ }).click();
  await page.getByRole("radio", { name: /^Basic/ }).check();
  await press("Use template");
  await page.getByRole("button", { name: /^Template: basic/ }).waitFor();
  expect(await cropped()).toBeUndefined();
  expect(await stepCard(page, "Stack").textContent()).toContain("Completed");
  await press("Undo");
  await expect.poll(cropped).toEqual({ left, top, right, bottom });
});
