// For tests: scratch folders, hand-made FITS files, and real data where there is some.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { beforeEach, onTestFinished, type TestContext, vi } from "vitest";
import { paddedToBlocks, RECORD_BYTES } from "./fits-card";

/** Removed when the running test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "noxara-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Gives each of a file's tests its own storage, for the decoded copies that it makes. */
export function isolateStorage(): void {
  beforeEach(() => {
    vi.stubEnv("NOXARA_STORAGE", scratchFolder());
    return () => vi.unstubAllEnvs();
  });
}

/** A path in the folder of real frames. Skips the test where there is none. */
export function realData({ skip }: Pick<TestContext, "skip">, ...parts: string[]): string {
  const root = process.env.NOXARA_TEST_DATA;
  return root ? join(root, "data", ...parts) : skip("NOXARA_TEST_DATA is not set");
}

export function record(keyword: string, literal: string | number): string {
  return `${keyword.padEnd(8)}= ${literal}`;
}

/** A header of exactly these records, however wrong, followed by `data` with no padding. */
export function rawUnit(records: string[], data: Uint8Array = new Uint8Array()): Buffer {
  const text = [...records, "END"].map((line) => line.padEnd(RECORD_BYTES).slice(0, RECORD_BYTES)).join("");
  return Buffer.concat([Buffer.from(text.padEnd(paddedToBlocks(text.length)), "latin1"), data]);
}

export function shapeRecords(bitpix: number, axes: number[], first: string = record("SIMPLE", "T")): string[] {
  const lengths = axes.map((length, axis) => record(`NAXIS${axis + 1}`, length));
  return [first, record("BITPIX", bitpix), record("NAXIS", axes.length), ...lengths];
}

export function saveFile(bytes: Uint8Array | string, path: string = join(scratchFolder(), "frame.fits")): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  return path;
}
