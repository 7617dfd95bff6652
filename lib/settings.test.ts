import { homedir } from "node:os";
import { expect, it, onTestFinished, vi } from "vitest";
import { diskPath, packagePath } from "./paths";
import { storageFolder, userDataFolder } from "./settings";

it.each([
  ["linux", {}, "/home/z", "/home/z/.local/share/noxara"],
  ["linux", { XDG_DATA_HOME: "/data" }, "/home/z", "/data/noxara"],
  ["linux", { XDG_DATA_HOME: "data" }, "/home/z", "/home/z/.local/share/noxara"],
  ["darwin", { XDG_DATA_HOME: "/data" }, "/Users/z", "/Users/z/Library/Application Support/noxara"],
  ["win32", { LOCALAPPDATA: "D:\\Local" }, "C:\\Users\\z", "D:\\Local\\noxara"],
  ["win32", {}, "C:\\Users\\z", "C:\\Users\\z\\AppData\\Local\\noxara"],
])("finds the user's data on %s with %j", (platform, env, home, expected) => {
  expect(userDataFolder(platform, env, home)).toBe(expected);
});

it("keeps a checkout's projects in the checkout, unless NOXARA_STORAGE names a folder", () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("NOXARA_STORAGE", "");
  expect(storageFolder()).toBe(packagePath("storage"));
  vi.stubEnv("NOXARA_STORAGE", "elsewhere");
  expect(storageFolder()).toBe(diskPath("elsewhere"));
});

it("takes a leading ~ for the home folder", () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("NOXARA_STORAGE", "~/astro");
  expect(storageFolder()).toBe(diskPath(homedir(), "astro"));
  vi.stubEnv("NOXARA_STORAGE", "~astro");
  expect(storageFolder()).toBe(diskPath("~astro"));
});
