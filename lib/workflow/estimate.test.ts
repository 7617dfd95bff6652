import { expect, it, onTestFinished, vi } from "vitest";
import { memoryWarning, shortfall } from "./estimate";

it("gives the budget as it was set, and a need that is visibly more", () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("NOXARA_MEMORY_MB", "1024");
  const warningFor = (bytes) => memoryWarning({ disk_bytes: 0, memory_bytes: bytes });
  expect(warningFor(2 ** 30)).toBeUndefined();
  expect(warningFor(2 ** 30 + 1)).toContain("needs about 1,025 MB of memory, and the budget is 1,024 MB");
});

it("tells a need from the free space, however close or small they are", () => {
  expect(shortfall(1_100_400_000, 1_100_300_000)).toEqual(["1,101 MB", "1,100 MB"]);
  expect(shortfall(420_000, 410_000)).toEqual(["0.5 MB", "0.4 MB"]);
});
