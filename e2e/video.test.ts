import { join } from "node:path";
import { expect, it } from "vitest";
import { writeSimulatedVideo } from "../lib/frames/simulator/planet";
import { expectAccessible } from "./harness/accessibility";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { measurePicture, stepCard, waitForWorkflow } from "./harness/workbench";

/** The mean squared curvature in the middle of the picture, as a share of the level. */
function measureDetail(page) {
  const picture = page.getByRole("region", { name: "Picture" }).locator('[aria-busy=false] img[src*="want=overview"]');
  return picture.evaluate(async (image) => {
    await image.decode();
    const context = new OffscreenCanvas(48, 48).getContext("2d");
    context.drawImage(image, 24 - image.naturalWidth / 2, 24 - image.naturalHeight / 2);
    const green = [...context.getImageData(0, 0, 48, 48).data].filter((_, index) => index % 4 === 1);
    const steps = green.map((value, i) => (i % 48 < 44 ? ((value + green[i + 4]) / green[i + 2] - 2) ** 2 : 0));
    return steps.reduce((a, b) => a + b) / steps.length;
  });
}

it("takes a video to a sharpened picture, and shows its ranking and its points", async () => {
  const folder = await temporaryFolder();
  writeSimulatedVideo(join(folder, "jupiter.ser"), {
    colour: "RGGB",
    frames: 60,
    noise: 0.008,
    overrides: { 5: { dx: 60 } },
  });
  const page = await openPage(`${await startApp()}/new`);
  const pane = page.getByRole("region", { name: "Picture" });
  await page.getByLabel("Folder path").fill(folder);
  await page.getByRole("button", { name: "Create project" }).click();
  await page.getByText("Template: planetary-rgb").waitFor();
  await page.getByRole("button", { name: "Execute Workflow" }).click();
  await waitForWorkflow(page, "Completed");
  await pane.getByRole("heading", { name: "After Export" }).waitFor();
  const { median, brightest } = await measurePicture(page);
  expect(median).toBeLessThan(12);
  expect(brightest).toBeGreaterThan(180);
  const sharpened = await measureDetail(page);

  await page.getByRole("button", { name: "Show the picture after Lucky stack" }).click();
  await pane.getByRole("heading", { name: "After Lucky stack" }).waitFor();
  await expect.poll(() => measureDetail(page)).toBeLessThan(sharpened / 1.5);
  await pane.getByRole("button", { name: "Points" }).click();
  await pane.getByRole("img", { name: "Alignment points" }).waitFor();
  await pane.getByRole("button", { name: "Ranking" }).click();
  await pane.getByRole("img", { name: /through the video. Squares: 1 dropped frame/ }).waitFor();
  await expectAccessible(page);

  await stepCard(page, "Wavelets").getByRole("heading").getByRole("button").click();
  await stepCard(page, "Wavelets").getByRole("slider").nth(2).hover();
  await page.mouse.down();
  await page.mouse.move(900, 400);
  await pane.getByText("Live preview").waitFor();
  await page.mouse.up();

  await page.getByRole("tab", { name: "Frames" }).click();
  await page.getByRole("img", { name: "Sharpness, by rank" }).click();
  await page.getByText(/Keep 50%: 30 frames/).waitFor();
  await stepCard(page, "Lucky stack").getByText("Outdated").waitFor();
});
