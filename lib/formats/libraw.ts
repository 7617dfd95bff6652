// LibRaw's WebAssembly build. Its public class needs a browser, so the module beneath it is used.
import { readFileSync } from "node:fs";
import type { Metadata, RawSensorData } from "libraw-wasm";
import { importInstalled, installedPath } from "./installed-package";

/** The timestamp is in seconds, with the camera's clock taken for this machine's local time. */
export type RawMetadata = { [Key in keyof Metadata as Exclude<Key, "timestamp">]: Metadata[Key] } & {
  timestamp: number;
};

export type RawFile = { metadata(full: true): RawMetadata; rawImageData(): RawSensorData | undefined };

type Library = { LibRaw: new () => RawFile & { open(bytes: Uint8Array, settings: object): void; delete(): void } };
type Factory = (options: { wasmBinary: Uint8Array; print(): void; printErr(line: string): void }) => Promise<Library>;

let loading: Promise<Library> | undefined;
let complaints: string[] = [];

async function load(): Promise<Library> {
  const { default: create } = await importInstalled<{ default: Factory }>("libraw-wasm/dist/libraw.js");
  const wasmBinary = readFileSync(installedPath("libraw-wasm/dist/libraw.wasm"));
  return create({ wasmBinary, print: () => {}, printErr: (line) => complaints.push(line) });
}

/** Works without a pause, so that a thread holds one file in memory however many are asked for at once. */
export async function withRawFile<Result>(path: string, use: (raw: RawFile) => Result): Promise<Result> {
  loading ??= load();
  const current = loading;
  const library = await current;
  if (current !== loading) return withRawFile(path, use);
  const bytes = readFileSync(path);
  complaints = [];
  let cause = "it is damaged, or not a raw file from a camera that LibRaw knows. Copy it again, or convert it to DNG";
  try {
    const raw = new library.LibRaw();
    raw.open(bytes, {});
    cause =
      "its pixels are truncated, damaged or packed in a way that LibRaw lacks. Copy it again, or convert it to DNG";
    const result = use(raw);
    raw.delete();
    // LibRaw only prints that it met corrupt data, and carries on.
    if (!complaints.some((line) => /corrupt|end of file/i.test(line))) return result;
  } catch {
    // What it throws is a bare pointer, and leaves its stack and heap in doubt.
    loading = undefined;
  }
  throw new Error(cause);
}
