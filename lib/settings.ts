import { availableParallelism, homedir, totalmem } from "node:os";
import { posix, win32 } from "node:path";
import { NoxaraError } from "./errors";
import { homePath, isInstalled, packagePath } from "./paths";

/** The unit of the settings that end in _MB. */
export const MEGABYTE = 2 ** 20;

function wholeNumberSetting(name: string, minimum: number): number | undefined {
  const text = process.env[name]?.trim();
  if (!text) return undefined;
  const value = Number(text);
  if (Number.isInteger(value) && value >= minimum) return value;
  throw new NoxaraError("invalid", `${name} must be a whole number of ${minimum} or more, but it is "${text}".`);
}

/** Where each system wants a program to keep its user's data. */
export function userDataFolder(platform: NodeJS.Platform, env: Partial<NodeJS.ProcessEnv>, home: string): string {
  if (platform === "win32") return win32.join(env.LOCALAPPDATA || win32.join(home, "AppData", "Local"), "noxara");
  if (platform === "darwin") return posix.join(home, "Library", "Application Support", "noxara");
  // The XDG specification says to ignore a relative path.
  return posix.join(env.XDG_DATA_HOME?.startsWith("/") ? env.XDG_DATA_HOME : `${home}/.local/share`, "noxara");
}

/** The folder that holds `projects/`. */
export function storageFolder(): string {
  const named = process.env.NOXARA_STORAGE?.trim();
  // No shell has seen a value from .env or from an MCP client's settings.
  if (named) return homePath(named);
  return isInstalled() ? userDataFolder(process.platform, process.env, homedir()) : packagePath("storage");
}

export function threadCount(): number {
  return wholeNumberSetting("NOXARA_THREADS", 1) ?? availableParallelism();
}

const RUNTIMES = ["auto", "cpu", "wasm"] as const;

/** What the learned steps may run on: a GPU if there is one, the CPU alone, or WebAssembly alone. */
export function runtimeSetting(): (typeof RUNTIMES)[number] {
  const text = process.env.NOXARA_RUNTIME?.trim() || "auto";
  const runtime = RUNTIMES.find((name) => name === text.toLowerCase());
  if (runtime) return runtime;
  throw new NoxaraError("invalid", `NOXARA_RUNTIME must be one of ${RUNTIMES.join(", ")}, but it is "${text}".`);
}

/** Where the Gaia search asks, if a user turns it on. */
export function vizierUrl(): URL {
  const text = process.env.NOXARA_VIZIER_URL?.trim() || "https://vizier.cds.unistra.fr/viz-bin/asu-tsv";
  if (/^https?:/i.test(text) && URL.canParse(text)) return new URL(text);
  throw new NoxaraError("invalid", `NOXARA_VIZIER_URL must be an http or https address, but it is "${text}".`);
}

/** What a worker may keep on its disk of the files that it has fetched. */
export function cacheBudgetBytes(): number {
  return (wholeNumberSetting("NOXARA_CACHE_MB", 1) ?? 16_384) * MEGABYTE;
}

export function memoryBudgetBytes(): number {
  const megabytes = wholeNumberSetting("NOXARA_MEMORY_MB", 256);
  return megabytes ? megabytes * MEGABYTE : Math.min(totalmem() / 2, 8192 * MEGABYTE);
}
