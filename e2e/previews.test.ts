import { expect, it } from "vitest";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { measurePicture, stepCard, waitForWorkflow } from "./harness/workbench";

const poll = (read) => expect.poll(read, { timeout: 30_000 });

it("previews a crop in its own shape, lines it up with its input, and follows a slider at full resolution", async () => {
  const page = await openPage(await createSmallProject(await startApp()));
  const pane = page.getByRole("region", { name: "Picture" });
  const stage = pane.getByRole("application");
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");

  const crop = stepCard(page, "Crop");
  await crop.getByRole("heading").getByRole("button").click();
  for (const [side, percent] of Object.entries({ left: 50, top: 0, right: 0, bottom: 25 })) {
    await crop.getByRole("textbox", { name: `Cut from the ${side}` }).fill(String(percent));
    await page.keyboard.press("Enter");
  }
  await pane.getByRole("img", { name: /160×180$/ }).waitFor();
  expect((await measurePicture(page)).width).toBe(160);

  await pane.getByRole("combobox", { name: "Compare with" }).click();
  await page.getByRole("option", { name: "Stack" }).click();
  const boxOf = (name) => pane.getByRole("img", { name }).locator("img").first().boundingBox();
  const [cropped, stacked] = [await boxOf(/160×180$/), await boxOf("Stack")];
  expect(
    [cropped.x - stacked.x, cropped.y - stacked.y, stacked.width].map((px) => Math.round((160 * px) / cropped.width)),
  ).toEqual([160, 0, 320]);

  for (const key of ["+", "+"]) await stage.press(key);
  await stepCard(page, "Denoise").getByRole("heading").getByRole("button").click();
  const region = page.waitForResponse(
    (response) => /color_amount/.test(response.url()) && response.url().endsWith("want=region"),
  );
  await page.getByRole("slider", { name: "Colour amount slider" }).press("ArrowRight");
  expect((await region).headers()["content-type"]).toBe("image/png");
});

it("offers the steps that suit a mono picture, connects a mask, and carries a step's marks to later pictures", async () => {
  const page = await openPage(await createSmallProject(await startApp(), { bayer: null }));
  await page.getByRole("button", { name: "Add step" }).click();
  const offers = page.getByRole("dialog", { name: "Add a step" });
  await offers.getByRole("button", { name: /^Star table/ }).waitFor();
  expect(await offers.textContent()).not.toMatch(/Saturation|Wavelets|Lucky stack/);
  await offers.getByRole("button", { name: /^Star table/ }).click();

  const denoise = stepCard(page, "Denoise");
  await denoise.getByRole("heading").getByRole("button").click();
  await denoise.getByRole("tab", { name: "Inputs and outputs" }).click();
  await denoise.getByRole("combobox", { name: "Input mask" }).click();
  await page.getByRole("option", { name: "Crop" }).click();
  await poll(() => denoise.textContent()).toContain("starless.fits, cropped.fits");

  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");
  await page.getByRole("heading", { name: "After Export" }).waitFor();
  await page.getByRole("button", { name: "Show the marks" }).click();
  await poll(() =>
    page.getByRole("img", { name: "Marks of Star table" }).locator("path").first().getAttribute("d"),
  ).toMatch(/^M\d/);
});
