import { expect, it } from "vitest";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { measurePicture, stepCard, waitForWorkflow } from "./harness/workbench";

const poll = (read) => expect.poll(read, { timeout: 30_000 });

/** A finished project with a new Curves step, whose card is open. */
async function openCurves() {
  const url = await createSmallProject(await startApp());
  const page = await openPage(url);
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");
  await page.getByRole("button", { name: "Add step" }).click();
  await page.getByRole("button", { name: /^Curves/ }).click();
  const card = stepCard(page, "Curves");
  await card.getByRole("heading").getByRole("button").click();
  const api = url.replace("/projects/", "/api/v1/projects/");
  const read = async (route) => (await fetch(`${api}/${route}`)).json();
  return { page, card, read };
}

/** Drags between two places, given as shares of a box. The button stays down. */
async function dragOver(page, { x, y, width, height }, [from, to]) {
  await page.mouse.move(x + from[0] * width, y + from[1] * height);
  await page.mouse.down();
  await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 4 });
}

it("drags a curve over the histogram with a live preview, and moves its points by keyboard", async () => {
  const { page, card, read } = await openCurves();
  const [curve, points] = [
    card.getByRole("group", { name: "Curve", exact: true }),
    card.getByRole("textbox", { name: "Points" }),
  ];
  await curve.getByRole("img", { name: "Histogram" }).waitFor();
  await curve.evaluate((element) => element.scrollIntoView({ block: "center" }));
  const [{ median }, { revision }] = [await measurePicture(page), await read("workflow")];

  await dragOver(page, await curve.boundingBox(), [
    [0.2, 0.8],
    [0.2, 0.4],
  ]);
  await poll(async () => (await measurePicture(page)).median).toBeGreaterThan(1.5 * median);
  expect((await read("workflow")).revision).toBe(revision);
  await page.mouse.up();
  await poll(async () => (await read("workflow")).revision).toBe(revision + 1);
  expect((await points.inputValue()).split(",").map(Number)).toEqual([expect.closeTo(0.2), expect.closeTo(0.6)]);

  await card.getByRole("slider", { name: "Point 1" }).press("Delete");
  await poll(() => points.inputValue()).toBe("");
  await card.getByRole("button", { name: "Add a point" }).press("Enter");
  for (const key of ["Shift+ArrowUp", "ArrowLeft"]) await page.keyboard.press(key);
  await poll(async () => (await read("workflow")).steps.find(({ name }) => name === "Curves").parameters).toEqual({
    points: "0.49,0.55",
  });
});

it("confines a step to a shape that is drawn in the viewer, and undoes that", async () => {
  const { page, card, read } = await openCurves();
  const pane = page.getByRole("region", { name: "Picture" });
  await card.getByRole("textbox", { name: "Points" }).fill("0,1");
  await page.keyboard.press("Enter");
  await card.getByRole("combobox", { name: "Mask" }).click();
  await page.getByRole("option", { name: "Shape" }).click();

  await pane.getByRole("button", { name: "Rectangle" }).click();
  const tint = pane.getByRole("img", { name: "What the mask selects" }).locator("img").first();
  await dragOver(page, await tint.boundingBox(), [
    [0.1, 0.1],
    [0.45, 0.9],
  ]);
  await page.mouse.up();
  await pane.getByRole("button", { name: /^Polygon 1:/ }).waitFor();
  await expectAccessible(page);
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");

  const { steps } = await read("workflow");
  const curves = steps.find(({ name }) => name === "Curves");
  const { width, height } = await read(`pixels?want=info&path=${curves.outputs[0].path}`);
  const valuesAt = async ({ path }, across) =>
    (await read(`pixels?want=values&path=${path}&x=${Math.round(across * width)}&y=${height >> 1}`)).values;
  expect(await valuesAt(curves.outputs[0], 0.28)).toEqual([1, 1, 1].map((value) => expect.closeTo(value)));
  expect(await valuesAt(curves.outputs[0], 0.75)).toEqual(await valuesAt(curves.inputs[0], 0.75));
  expect(steps.find(({ name }) => name === "Mask for Curves").metrics.selected_percent).toBeCloseTo(35 * 0.8, -0.3);

  const shapes = card.getByRole("textbox", { name: "Shapes" });
  await page.getByRole("button", { name: "Undo" }).click();
  await poll(() => shapes.inputValue()).toBe("");
  await page.getByRole("button", { name: "Undo" }).click();
  await stepCard(page, "Mask for Curves").waitFor({ state: "detached" });
  expect(await card.getByRole("combobox", { name: "Mask" }).textContent()).toBe("None");
});
