import { type Browser, chromium, type Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { findChromium } from "./chromium";

/** One browser serves every test file, and ends with this process. Each page has a context of its own. */
let launched: Promise<Browser> | undefined;

/** `microphone` names a WAV file for the browser to hear. Without one, it hears beeps. */
export function launchBrowser(microphone?: string): Promise<Browser> {
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--use-fake-device-for-media-stream",
    "--use-fake-ui-for-media-stream",
  ];
  if (microphone) args.push(`--use-file-for-fake-audio-capture=${microphone}%noloop`);
  return chromium.launch({ executablePath: findChromium(), args });
}

/**
 * Opens `url` at the smallest supported size. When the test ends, it fails on any exception, any request
 * to another origin, and any console error that `expectedError` does not match.
 */
export async function openPage(
  url: string,
  { expectedError, browser }: { expectedError?: RegExp; browser?: Browser } = {},
): Promise<Page> {
  if (!browser) launched ??= launchBrowser();
  // With no graphics card, drawing a spinner takes a core from the run that it waits for.
  const context = await (browser ?? (await launched)).newContext({
    viewport: { width: 1280, height: 720 },
    reducedMotion: "reduce",
  });
  const faults: string[] = [];
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });

  const page = await context.newPage();
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => faults.push(`Exception: ${error.message}`));
  page.on("console", (message) => {
    if (message.type() !== "error" || expectedError?.test(message.text())) return;
    faults.push(`Console error: ${message.text()} (${message.location().url})`);
  });
  page.on("request", (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) faults.push(`Outside request: ${request.url()}`);
  });
  await page.goto(url);
  return page;
}
