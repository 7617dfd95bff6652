// For tests: hand-made TIFF and DNG files, and damage to do to any file.
import { basename, join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { openPixels, readImage } from "./reader";
import { readRegion } from "./region";
import { saveFile, scratchFolder } from "./test-files";

/** Numbers are shorts unless another type is named. */
export type Tags = Record<number, string | number[] | { type: 1 | 4 | 5; values: number[] }>;

export function saveAs(name: string, bytes: Uint8Array): string {
  return saveFile(bytes, join(scratchFolder(), name));
}

/** One strip, then the directory, then the values that do not fit in it. */
export function tiffBytes(tags: Tags, strip: Uint8Array, order: "II" | "MM" = "II"): Buffer {
  function numbers(size: number, ...values: number[]): Buffer {
    const bytes = Buffer.alloc(size * values.length);
    for (const [index, value] of values.entries()) {
      bytes[order === "II" ? "writeUIntLE" : "writeUIntBE"](value, index * size, size);
    }
    return bytes;
  }
  function encode(value: Tags[number]): [type: number, count: number, bytes: Buffer] {
    if (typeof value === "string") return [2, value.length + 1, Buffer.from(`${value}\0`)];
    if (Array.isArray(value)) return [3, value.length, numbers(2, ...value)];
    const { type, values } = value;
    return [type, values.length / (type === 5 ? 2 : 1), numbers(type === 1 ? 1 : 4, ...values)];
  }
  const all: Tags = { ...tags, 273: { type: 4, values: [8] }, 279: { type: 4, values: [strip.length] } };
  const count = Object.keys(all).length;
  let extra = Buffer.alloc(0);
  const entries = Object.entries(all).flatMap(([tag, value]) => {
    const [type, length, bytes] = encode(value);
    const offset = 8 + strip.length + 6 + 12 * count + extra.length;
    if (bytes.length > 4) extra = Buffer.concat([extra, bytes]);
    const field = bytes.length > 4 ? numbers(4, offset) : Buffer.concat([bytes, Buffer.alloc(4)], 4);
    return [numbers(2, Number(tag), type), numbers(4, length), field];
  });
  const start = [Buffer.from(order), numbers(2, 42), numbers(4, 8 + strip.length)];
  return Buffer.concat([...start, strip, numbers(2, count), ...entries, numbers(4, 0), extra]);
}

/** Every physical value, plane after plane. */
export async function storedValues(path: string): Promise<number[]> {
  const layout = await openPixels(path);
  const rect = { x: 0, y: 0, width: layout.width, height: layout.height };
  return Array.from({ length: layout.planes }, (_, plane) => [...readRegion(layout, plane, rect)]).flat();
}

function expectNamed(error: unknown, path: string): void {
  expect(error).toMatchObject({ code: "bad_file", message: expect.stringContaining(`${basename(path)} could not`) });
  expect(String(error)).not.toMatch(/undefined|NaN|out of range|outside buffer|Invalid (typed )?array|allocation/);
}

/** A copy that is cut before `neededBytes` is refused by name. One with changed bytes is read, or refused by name. */
export async function expectDamageNamed(
  name: string,
  whole: Uint8Array,
  neededBytes: number = whole.length,
): Promise<void> {
  const folder = scratchFolder();
  let copies = 0;
  const save = (bytes: Uint8Array): string => saveFile(bytes, join(folder, `${copies++}-${name}`));
  const place = fc.noBias(fc.nat(neededBytes - 1));
  const changes = fc.array(fc.tuple(place, fc.constantFrom(0, 1, 48, 57, 128, 255)), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(place, changes, async (length, changed) => {
    const cut = save(whole.subarray(0, length));
    expectNamed(await readImage(cut).catch((error) => error), cut);
    const bytes = Uint8Array.from(whole);
    for (const [at, value] of changed) bytes[at] = value;
    const damaged = save(bytes);
    await readImage(damaged).catch((error) => expectNamed(error, damaged));
  });
  await fc.assert(property, { seed: 6, numRuns: 20 });
}
