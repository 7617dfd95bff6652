import { availableParallelism, totalmem } from "node:os";
import { NoxaraError } from "./errors";
import { diskPath, packagePath } from "./paths";

const MEGABYTE = 2 ** 20;

function wholeNumberSetting(name: string, minimum: number): number | undefined {
  const text = process.env[name]?.trim();
  if (!text) return undefined;
  const value = Number(text);
  if (Number.isInteger(value) && value >= minimum) return value;
  throw new NoxaraError("invalid", `${name} must be a whole number of ${minimum} or more, but it is "${text}".`);
}

/** The folder that holds `projects/`. */
export function storageFolder(): string {
  return process.env.NOXARA_STORAGE ? diskPath(process.env.NOXARA_STORAGE) : packagePath("storage");
}

export function threadCount(): number {
  return wholeNumberSetting("NOXARA_THREADS", 1) ?? availableParallelism();
}

export function memoryBudgetBytes(): number {
  const megabytes = wholeNumberSetting("NOXARA_MEMORY_MB", 256);
  return megabytes ? megabytes * MEGABYTE : Math.min(totalmem() / 2, 8192 * MEGABYTE);
}
