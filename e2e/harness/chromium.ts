import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The headless shell draws no window, and so takes less time. */
const CHROMIUM_NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome.exe"];

export function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const path =
    process.env.NOXARA_CHROMIUM ||
    CHROMIUM_NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((file) => existsSync(file));
  if (!path) throw new Error("Chromium is not on PATH. Install it, or set NOXARA_CHROMIUM to its executable.");
  return path;
}
