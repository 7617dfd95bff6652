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
  await page.getByRole("button", { name: "Save" }).click();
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
