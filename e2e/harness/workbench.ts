// What a user does on the project page.
import type { Locator, Page } from "playwright-core";

export function stepCard(page: Page, name: string): Locator {
  return page.getByRole("article", { name, exact: true });
}

export function chatPane(page: Page): Locator {
  return page.getByRole("region", { name: "Chat" });
}

export async function createSampleProject(page: Page): Promise<void> {
  await page.getByRole("button", { name: "Try it with a sample" }).click();
  await stepCard(page, "Stack").waitFor();
}

export async function say(page: Page, text: string): Promise<void> {
  await chatPane(page).getByRole("textbox", { name: "Message" }).fill(text);
  await chatPane(page).getByRole("button", { name: "Send" }).click();
}

export async function waitForWorkflow(page: Page, status: string): Promise<void> {
  await page.getByRole("region", { name: "Workflow" }).getByRole("status").getByText(status).waitFor();
}

/** Decodes the large picture, and gives its width and the range of its green channel. */
export function measurePicture(
  page: Page,
): Promise<{ width: number; darkest: number; median: number; brightest: number }> {
  const picture = page.getByRole("region", { name: "Picture" }).locator('[aria-busy=false] img[src*="want=overview"]');
  return picture.evaluate(async (image: HTMLImageElement) => {
    await image.decode();
    const { naturalWidth: width, naturalHeight: height } = image;
    const context = new OffscreenCanvas(width, height).getContext("2d");
    if (!context) throw new Error("The browser has no canvas.");
    context.drawImage(image, 0, 0);
    const green = context
      .getImageData(0, 0, width, height)
      .data.filter((_, index) => index % 4 === 1)
      .sort();
    return { width, darkest: green[0], median: green[green.length >> 1], brightest: green[green.length - 1] };
  });
}

/** Holds the microphone's button for that long, and gives what is then written in the message box. */
export async function listenFor(page: Page, seconds: number): Promise<string> {
  await chatPane(page).getByRole("button", { name: "Push to talk" }).hover();
  await page.mouse.down();
  await chatPane(page).getByText("Listening.").waitFor();
  await page.waitForTimeout(seconds * 1000);
  await page.mouse.up();
  await chatPane(page).getByRole("button", { name: "Discard" }).waitFor({ state: "detached", timeout: 180_000 });
  return chatPane(page).getByRole("textbox", { name: "Message" }).inputValue();
}
