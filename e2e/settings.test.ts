import { expect, it, onTestFinished } from "vitest";
import { startScriptedServer } from "../lib/agent/scripted-server";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { chatPane, say } from "./harness/workbench";

it("sets a model up in the page, never shows its key again, and prices each answer", async () => {
  const key = "sk-typed-0123456789";
  const script = [{ calls: [{ name: "confirm", arguments: {} }] }, { text: "Hello from the model." }];
  const model = await startScriptedServer(script, { key });
  onTestFinished(() => model.close());
  const app = await startApp();
  await createSmallProject(app);
  const page = await openPage(app);

  await page.getByRole("link", { name: "Settings" }).click();
  await page.getByLabel("Provider").click();
  await page.getByRole("option", { name: "Another OpenAI-compatible server" }).click();
  await page.getByLabel("Base URL").fill(model.url);
  await page.getByLabel("API key").fill(key);
  await page.getByRole("button", { name: "List models" }).click();
  await page.getByText("The server lists 1 model.").waitFor();
  await page.getByLabel("Input price").fill("20");
  await page.getByRole("button", { name: "Test connection" }).click();
  await page.getByText("Connected: scripted answered.").waitFor();
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await page.getByText("It applies from your next message.").waitFor();

  await page.reload();
  expect(await page.getByLabel("API key").getAttribute("placeholder")).toContain("Saved");
  expect(await page.content()).not.toContain(key);

  await page.getByRole("link", { name: "all projects" }).click();
  await page
    .getByRole("link", { name: /Simulated field/ })
    .first()
    .click();
  await say(page, "Hello");
  await chatPane(page).getByText("100 tokens in, 10 out · $0.002").waitFor();
});

async function choose(page, name) {
  await page.getByLabel("Provider").click();
  await page.getByRole("option", { name }).click();
}

async function save(page) {
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await page.getByText("It applies from your next message.").waitFor();
}

async function openCustomServer(script) {
  const model = await startScriptedServer(script);
  onTestFinished(() => model.close());
  const page = await openPage(`${await startApp({ NOXARA_MODEL: "" })}/settings`, { expectedError: /status of 400/ });
  await choose(page, "Another OpenAI-compatible server");
  await page.getByLabel("Base URL").fill(model.url);
  await page.getByLabel("Model", { exact: true }).fill("scripted");
  return { page, model };
}

it("keeps the endpoint while the built-in assistant is chosen", async () => {
  const { page, model } = await openCustomServer([]);
  await page.getByLabel("API key").fill("sk-typed-0123456789");
  await save(page);
  await choose(page, "Built-in assistant");
  await save(page);
  await page.reload();
  await choose(page, "Another OpenAI-compatible server");
  expect(await page.getByLabel("Base URL").inputValue()).toBe(model.url);
  expect(await page.getByLabel("API key").getAttribute("placeholder")).toContain("Saved");
});

it("cancels a test that gets no answer, and tests again", async () => {
  const { page, model } = await openCustomServer([{ text: "Hm", breaks: "stall" }, { text: "Hi" }]);
  await page.getByRole("button", { name: "Test connection" }).click();
  await expect.poll(() => model.requests.length).toBe(1);
  await page.getByRole("button", { name: "Cancel test" }).click();
  await page.getByRole("button", { name: "Test connection" }).click();
  await page.getByText("Connected: scripted answered.").waitFor();
});

it("refuses a bad or missing address by its label, until that is corrected", async () => {
  const { page, model } = await openCustomServer([]);
  const alert = page.locator("form").getByRole("alert");
  for (const [address, words] of [
    ["localhost:8080", "Base URL: use an http"],
    ["", "no usable address"],
  ]) {
    await page.getByLabel("Base URL").fill(address);
    await page.getByRole("button", { name: "Save", exact: true }).click();
    expect(await alert.textContent()).toContain(words);
  }
  await page.getByLabel("Base URL").fill(model.url);
  expect(await alert.count()).toBe(0);
});
