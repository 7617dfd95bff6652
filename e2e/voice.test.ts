import { expect, it, onTestFinished } from "vitest";
import { startScriptedServer } from "../lib/agent/scripted-server";
import { openPage } from "./harness/browser";
import { startApp } from "./harness/server";
import { createSmallProject } from "./harness/small-project";
import { chatPane, listenFor, stepCard } from "./harness/workbench";

it("takes a spoken message, hands it to the built-in assistant when the model fails, and reads the answer", async () => {
  const server = await startScriptedServer([{ text: "Use the median" }, { error: { status: 403, message: "Closed" } }]);
  onTestFinished(() => server.close());
  const app = await startApp({ NOXARA_MODEL: "custom/scripted", OPENAI_BASE_URL: server.url });
  const page = await openPage(await createSmallProject(app, { width: 160, height: 120 }));
  const press = (name) => page.getByRole("button", { name }).click();

  await press("Push to talk");
  await page.getByRole("link", { name: "Set up voice" }).click();
  await page.getByLabel("Speech server").fill(server.url);
  await page.getByLabel("Speech model").fill("whisper");
  await press("Save voice");
  await page.getByText("Voice is on.").waitFor();
  await page.goBack();

  // A headless browser has no voices.
  await page.evaluate(() => {
    window.spoken = [];
    window.SpeechSynthesisUtterance = function (text) {
      this.text = text;
    };
    speechSynthesis.getVoices = () => [{ lang: "en", localService: true }];
    speechSynthesis.speak = ({ text }) => window.spoken.push(text);
  });
  await press("Read answers aloud");
  expect(await listenFor(page, 1.5)).toBe("Use the median");
  await press("Send");
  await press("Ask the built-in assistant");
  await stepCard(page, "Stack")
    .getByText(/median/i)
    .first()
    .waitFor();
  await expect.poll(() => page.evaluate(() => window.spoken.at(-1))).toMatch(/median/i);
  expect(await chatPane(page).getByText("Built-in assistant", { exact: true }).count()).toBe(1);
  expect(server.requests.map(({ path }) => path)).toEqual(["/v1/audio/transcriptions", "/v1/chat/completions"]);
});
