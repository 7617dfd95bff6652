import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { launchBrowser, openPage } from "../harness/browser";
import { startApp, temporaryFolder } from "../harness/server";
import { createSmallProject } from "../harness/small-project";
import { chatPane, listenFor } from "../harness/workbench";
import { modelFolder, SPEECH_MODEL } from "./install";
import { startTransformers } from "./servers";

it("changes the workflow by a sentence spoken into the microphone, through Whisper", async () => {
  const speech = join(await temporaryFolder(), "speech.wav");
  // The pause covers the moment between opening the microphone and recording from it.
  const sentence = '<speak><break time="1500ms"/>Please turn off the stretch.</speak>';
  execFileSync("espeak-ng", ["-m", "-v", "en-us", "-s", "140", "-w", speech, sentence]);
  const whisper = await startTransformers();
  onTestFinished(() => whisper.stop());
  const browser = await launchBrowser(speech);
  onTestFinished(() => browser.close());
  const app = await startApp();
  const body = JSON.stringify({ base_url: whisper.url, model: modelFolder(SPEECH_MODEL) });
  expect((await fetch(`${app}/api/v1/settings/voice`, { method: "POST", body })).status).toBe(200);
  const project = await createSmallProject(app);
  const page = await openPage(project, { browser });
  async function isOff() {
    const { steps } = await (await fetch(`${project.replace("/projects/", "/api/v1/projects/")}/workflow`)).json();
    return steps.find(({ module }) => module === "stretch").disabled === true;
  }
  expect(await isOff()).toBe(false);

  const heard = await listenFor(page, 6);
  console.log(`Whisper heard: ${heard}`);
  expect(heard).toMatch(/stretch/i);
  await chatPane(page).getByRole("button", { name: "Send" }).click();
  await expect.poll(isOff).toBe(true);
});
