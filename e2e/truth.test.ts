// What the page says must be what happened.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import sharp from "sharp";
import { expect, it } from "vitest";
import { simulateNight } from "../lib/frames/simulator/night";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { chatPane, say, stepCard, waitForWorkflow } from "./harness/workbench";

const poll = (read) => expect.poll(read, { timeout: 60_000 });
const button = (page, name) => page.getByRole("button", { name, exact: true });
const open = (page, step) => stepCard(page, step).first().getByRole("heading").getByRole("button").click();
const api = (url) => url.replace("/projects/", "/api/v1/projects/");
const stepsOf = async (url, module) =>
  (await (await fetch(`${api(url)}/workflow`)).json()).steps.filter((step) => step.module === module);

async function execute(page) {
  await button(page, "Execute Workflow").click();
  await waitForWorkflow(page, "Completed");
}

it("lets go of a slider that is dragged back to its start, and reports only what ran", async () => {
  const url = await createSmallProject(await startApp(), { cards: { EXPTIME: null, EXPOSURE: null } });
  const page = await openPage(url);
  await execute(page);
  await open(page, "Saturation");
  const thumb = stepCard(page, "Saturation").getByRole("slider").first();
  await thumb.hover();
  const { x, y, width, height } = await thumb.boundingBox();
  const start = await thumb.getAttribute("aria-valuenow");
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 60, y + height / 2, { steps: 3 });
  await page.getByText("Live preview").waitFor();
  for (let left = x + 20; left > x - 20 && (await thumb.getAttribute("aria-valuenow")) !== start; left -= 0.5)
    await page.mouse.move(left, y + height / 2);
  await page.mouse.up();
  await page.getByText("Live preview").waitFor({ state: "detached" });

  await say(page, "stack with the median");
  await waitForWorkflow(page, "Ready");
  await page.getByRole("button", { name: /night mode/i }).click();
  const link = await page.getByRole("link", { name: "Report", exact: true }).getAttribute("href");
  await page.goto(new URL(link, url).href);
  expect(await page.locator("figure").first().textContent()).toContain("Export from an earlier run");
  expect(await page.locator("body").textContent()).not.toMatch(/\b0 ms/);
  const { data, info } = await sharp(await page.screenshot())
    .raw()
    .toBuffer({ resolveWithObject: true });
  expect(data.some((value, index) => index % info.channels === 2 && value > 60)).toBe(false);
});

it("keeps typed JSON through an edit elsewhere and a reload, and points at the right lines", async () => {
  const url = await createSmallProject(await startApp());
  const page = await openPage(url, { expectedError: /status of 400/ });
  await page.getByRole("tab", { name: "JSON" }).click();
  const view = page.getByRole("region", { name: "Workflow as JSON" });
  const editor = view.getByRole("textbox");
  const original = await editor.inputValue();
  async function type(change, mark) {
    const workflow = JSON.parse(original);
    change(workflow.steps, workflow.steps.at(-1));
    const text = JSON.stringify(workflow, null, 2);
    await editor.fill(text);
    return `Line ${text.split("\n").findIndex((line) => line.includes(mark)) + 1}: `;
  }
  const misspelt = await type((_, last) => Object.assign(last, { paramters: {} }), "paramters");
  await view.getByText(`${misspelt}"paramters" is no field`).waitFor();
  await type((steps) => steps.reverse(), "");
  await view.getByText(/steps run by their "order"/).waitFor();
  const wrong = await type(
    (_, last) => Object.assign(last.parameters, { format: "Calibrate" }),
    '"format": "Calibrate"',
  );
  await button(view, "Apply").click();
  await view.getByText(wrong).waitFor();

  await type((_, last) => Object.assign(last.parameters, { quality: 71 }), "");
  await say(page, "stack with the median");
  await view.getByText("has changed since you began typing").waitFor();
  await page.reload();
  await page.getByRole("tab", { name: "JSON" }).click();
  await poll(() => editor.inputValue()).toContain('"quality": 71');
  await button(view, "Apply").click();
  await poll(() => stepsOf(url, "export")).toMatchObject([{ parameters: { quality: 71 } }]);
  expect(await stepsOf(url, "stack")).toMatchObject([{ parameters: { method: "median" } }]);
});

it("reviews, improves through a reload and compares without a word typed, and runs a variant picked in words", async () => {
  const url = await createSmallProject(await startApp());
  const page = await openPage(url, { expectedError: /ERR_ABORTED|ERR_FAILED/ });
  await say(page, "set sky brightness to 0.45");
  await chatPane(page)
    .getByText("Say “run it”")
    .or(chatPane(page).getByRole("button", { name: "Run it" }))
    .first()
    .waitFor();
  await execute(page);
  await button(page, "Review").click();
  await chatPane(page).getByText(/sky/i).nth(2).waitFor();
  await button(page, "Improve").click();
  await chatPane(page).getByRole("button", { name: "Stop" }).waitFor();
  await page.reload();
  await poll(async () => (await stepsOf(url, "stretch"))[0].parameters.background ?? 0).toBeLessThan(0.45);
  await chatPane(page).getByRole("button", { name: "Send" }).waitFor();
  await waitForWorkflow(page, "Completed");
  expect(await chatPane(page).textContent()).not.toMatch(/cancelled|improve_picture/i);

  await open(page, "Stretch");
  await button(page, "Compare values of Sky brightness").click();
  await chatPane(page)
    .getByRole("button", { name: /^Use this/ })
    .first()
    .waitFor();
  await chatPane(page).getByRole("button", { name: "Send" }).waitFor();
  const [{ key }] = await stepsOf(url, "export");
  await say(page, "set sky brightness to 0.21");
  await poll(async () => (await stepsOf(url, "export")).map((step) => [step.status, step.key === key])).toEqual([
    ["completed", false],
  ]);
});

it("takes back with one Undo what one request did to three filters", async () => {
  const [app, folder] = await Promise.all([startApp(), temporaryFolder()]);
  for (const filter of "RGB") await simulateNight(folder, { filter, lights: 3 });
  const created = await fetch(`${app}/api/v1/projects`, {
    method: "POST",
    body: JSON.stringify({ folder_path: folder }),
  });
  const url = `${app}/projects/${(await created.json()).id}`;
  const page = await openPage(url);
  const methods = async () => (await stepsOf(url, "stack")).map(({ parameters }) => parameters.method);
  async function undoes(method) {
    await poll(methods).toEqual([method, method, method]);
    await chatPane(page).getByRole("button", { name: "Send" }).waitFor();
    await waitForWorkflow(page, "Completed");
    await page.getByRole("region", { name: "Workflow" }).getByRole("button", { name: "Undo" }).first().click();
    await poll(methods).toEqual([undefined, undefined, undefined]);
  }
  await say(page, "stack with the median and run it");
  await undoes("median");
  await execute(page);
  await say(page, "compare median and mean");
  await chatPane(page)
    .getByRole("button", { name: /^Use this.*mean/i })
    .click();
  await undoes("mean");
});

it("reports in the chat on a run that is resumed after it failed", async () => {
  const storage = await temporaryFolder();
  const url = await createSmallProject(await startApp({ NOXARA_STORAGE: storage }));
  const dir = join(storage, "projects", basename(url));
  const page = await openPage(url);
  await say(page, "run it");
  await chatPane(page).getByText("The run has finished").waitFor();
  // As a killed run leaves the project.
  const workflow = JSON.parse(readFileSync(join(dir, "workflow.json"), "utf8"));
  workflow.status = workflow.steps.at(-1).status = "running";
  writeFileSync(join(dir, "workflow.json"), JSON.stringify(workflow));
  const chatFile = join(dir, "chat/messages.json");
  const chat = JSON.parse(readFileSync(chatFile, "utf8"));
  writeFileSync(chatFile, JSON.stringify({ ...chat, messages: chat.messages.slice(0, -1) }));
  await page.reload();
  await chatPane(page).getByText("The run failed").waitFor();
  await button(page, "Resume").click();
  await chatPane(page).getByText("The run has finished").waitFor();
});
