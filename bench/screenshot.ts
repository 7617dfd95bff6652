// Makes the pictures of the README and of docs/finishing.md from the simulated sample: npm run screenshot

import sharp from "sharp";
import { chatPane, createSampleProject, measurePicture, say, waitForWorkflow } from "../e2e/harness/workbench";
import { packagePath } from "../lib/paths";
import { workflowSchema } from "../lib/workflow/schema";
import { withServedApp } from "./served-app";

await withServedApp(async ({ url, browser }) => {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(120_000);
  await page.goto(url);
  await createSampleProject(page);
  await say(page, "Stack with sigma clipping, then run it");
  await waitForWorkflow(page, "Completed");
  await chatPane(page).getByRole("button", { name: "Send" }).waitFor();
  await page.waitForTimeout(2000);
  await say(page, "Why this reference frame?");
  await chatPane(page)
    .getByText(/best mix/)
    .waitFor();
  await measurePicture(page);
  await page.getByRole("article").first().scrollIntoViewIfNeeded();
  await page.mouse.move(0, 0);
  await sharp(await page.screenshot())
    .jpeg({ quality: 85, chromaSubsampling: "4:4:4" })
    .toFile(packagePath("docs", "workbench.jpg"));

  const files = page.url().replace("/projects/", "/api/v1/projects/");
  const { steps } = workflowSchema.parse(await (await fetch(`${files}/workflow`)).json());
  const halves = await Promise.all(
    [steps.find(({ module }) => module === "crop"), steps.at(-1)].map(async (step) => {
      const response = await fetch(`${files}/files/steps/${step?.id}/preview.jpg`);
      return sharp(await response.arrayBuffer())
        .resize(800)
        .toBuffer();
    }),
  );
  await sharp(halves, { join: { across: 2, shim: 8 } })
    .jpeg({ quality: 88 })
    .toFile(packagePath("docs", "finishing.jpg"));
});
