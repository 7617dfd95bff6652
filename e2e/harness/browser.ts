import { chromium, type Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { findChromium } from "./chromium";

/**
 * Opens `url` at the smallest supported size. When the test ends, it fails on any exception, any request
 * to another origin, and any console error that `expectedError` does not match.
 */
export async function openPage(url: string, { expectedError }: { expectedError?: RegExp } = {}): Promise<Page> {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  const faults: string[] = [];
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });

  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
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
