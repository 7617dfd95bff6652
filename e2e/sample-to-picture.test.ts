import { expect, it, onTestFinished } from "vitest";
import { startScriptedServer } from "../lib/agent/scripted-server";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { chatPane, createSampleProject, measurePicture, say, stepCard, waitForWorkflow } from "./harness/workbench";

async function stackFromChat(page) {
  const stack = stepCard(page, "Stack");
  expect(await stack.textContent()).toContain("Method Auto");

  await say(page, "Stack with sigma clipping");
  await expect.poll(() => stack.textContent()).toContain("Method Auto → Sigma clip");

  // Checked at every frame, from before the run starts, because the steps of the sample are short.
  const progress = page.waitForFunction(
    () => Number(document.querySelector("[role=progressbar]")?.getAttribute("aria-valuenow")) > 0,
  );
  await say(page, "run it");
  await progress;
  await waitForWorkflow(page, "Completed");

  const { width, darkest, brightest } = await measurePicture(page);
  expect(width).toBeGreaterThan(500);
  expect(darkest).toBeLessThan(60);
  expect(brightest).toBeGreaterThan(200);
}

it("makes a picture of the sample with the built-in assistant, and shows it all again after a reload", async () => {
  const page = await openPage(await startApp());
  await createSampleProject(page);
  await stackFromChat(page);
  expect(await chatPane(page).textContent()).toContain("Built-in assistant");

  await page.reload();
  await waitForWorkflow(page, "Completed");
  expect(await stepCard(page, "Stack").textContent()).toContain("Method Sigma clip");
  expect(await chatPane(page).getByRole("log").textContent()).toContain("You: Stack with sigma clipping");

  await page.getByRole("link", { name: "all projects" }).click();
  const thumbnail = page.getByRole("listitem").locator("img");
  await expect.poll(() => thumbnail.evaluate((image: HTMLImageElement) => image.naturalWidth)).toBeGreaterThan(0);
});

it("makes a picture with a model, whose HTML and images stay text", async () => {
  const model = await startScriptedServer([
    { calls: [{ name: "modify_workflow_step", arguments: { step: "stack", parameters: { method: "sigma_clip" } } }] },
    { text: "It now uses **sigma clipping**. <u>Raw</u> ![a plot](/plot.png)" },
    { calls: [{ name: "execute_job", arguments: {} }] },
    { text: "It is running." },
    { text: "The picture is ready." },
  ]);
  onTestFinished(() => model.close());
  const app = await startApp({ NOXARA_MODEL: "custom/scripted", OPENAI_BASE_URL: model.url });
  const page = await openPage(await createSmallProject(app, { width: 560, height: 320, stars: 300 }));
  await stackFromChat(page);

  const log = chatPane(page).getByRole("log");
  await log.getByText("The picture is ready.").waitFor();
  expect(model.requests).toHaveLength(5);
  expect(await log.textContent()).toContain("It is running.200 tokens in, 20 out");
  expect(await log.textContent()).toContain("scripted");
  expect(await log.locator("strong").textContent()).toBe("sigma clipping");
  expect(await log.textContent()).toContain("<u>Raw</u> a plot");
  expect(await log.locator("u, img").count()).toBe(0);

  await log.getByRole("button").first().click();
  expect(await log.locator("pre").first().textContent()).toContain('"method": "sigma_clip"');
});
