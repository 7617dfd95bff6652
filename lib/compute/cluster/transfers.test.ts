import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, it } from "vitest";
import { scratchFolder, scratchStorage } from "../../workflow/test-support";
import { fromBytes, toBytes } from "./codec";
import { PIECE_BYTES } from "./job";
import { createRangeCache } from "./range-cache";
import { createUploader } from "./uploads";

const RUN = "0".repeat(16);
const { signal } = new AbortController();

function bucketInMemory() {
  const [objects, written] = [new Map(), []];
  return {
    written,
    sizeOf: async (name) => objects.get(name)?.length,
    open: async (name, range) => Readable.from([objects.get(name).subarray(...range)]),
    async write(name, bytes) {
      written.push(name);
      objects.set(name, bytes);
    },
  };
}

function fileOf(length) {
  const bytes = Buffer.from(new Uint32Array(length / 4).map((_, index) => Math.imul(index + 1, 0x9e3779b9)).buffer);
  const path = join(scratchFolder(), "frame.fits");
  writeFileSync(path, bytes);
  return { path, bytes };
}

it("carries every number and array unchanged", () => {
  const value = {
    a: [Number.NaN, -0, Number.NEGATIVE_INFINITY, 0.1],
    b: Float32Array.of(Number.NaN, -0, 1e-40),
    c: Uint16Array.of(1, 2, 3).subarray(1),
    d: "é",
  };
  expect(fromBytes(toBytes(value))).toEqual(value);
});

it("resumes an upload at the piece where it broke, and reads across the pieces", async () => {
  scratchStorage();
  const [bucket, { path, bytes }] = [bucketInMemory(), fileOf(PIECE_BYTES + 4000)];
  const breaking = {
    ...bucket,
    write: (name, piece) => (name.endsWith(".1") ? Promise.reject(new Error("cut")) : bucket.write(name, piece)),
  };
  await expect(createUploader(breaking, RUN, signal)(path, true)).rejects.toThrow("cut");
  const file = await createUploader(bucket, RUN, signal)(path, true);
  expect(bucket.written).toEqual([file.split("-")[0], `${file.split("-")[0]}.1`]);

  const [folder, range] = [scratchFolder(), [PIECE_BYTES - 100, PIECE_BYTES + 100]];
  const cache = createRangeCache(bucket, 1e6, (name) => join(folder, name));
  const copy = await cache.holding([{ file, ranges: [range] }], RUN, signal, async (paths) =>
    readFileSync(paths.get(file)),
  );
  expect(copy.subarray(...range)).toEqual(bytes.subarray(...range));
  expect(cache.downloadedBytes()).toBe(200);
});

it("serves any ranges to jobs at once, fetches no byte twice while there is room, and keeps to its limit", async () => {
  scratchStorage();
  const [bucket, { path, bytes }] = [bucketInMemory(), fileOf(400_000)];
  const file = await createUploader(bucket, RUN, signal)(path, true);
  const range = fc
    .tuple(fc.nat(350_000), fc.integer({ min: 1, max: 50_000 }))
    .map(([start, length]) => [start, start + length]);
  const jobs = fc.array(fc.array(range, { minLength: 1, maxLength: 2 }), { minLength: 8, maxLength: 24 });
  const property = fc.asyncProperty(jobs, fc.constantFrom(120_000, 1e8), async (wanted, limit) => {
    const folder = scratchFolder();
    const cache = createRangeCache(bucket, limit, (name) => join(folder, name));
    const check = (ranges) => async (paths) => {
      for (const each of ranges)
        expect(
          readFileSync(paths.get(file))
            .subarray(...each)
            .equals(bytes.subarray(...each)),
        ).toBe(true);
    };
    await Promise.all(wanted.map((ranges) => cache.holding([{ file, ranges }], RUN, signal, check(ranges))));
    const filled = readdirSync(folder).map((name) =>
      readFileSync(join(folder, name)).reduce((count, byte) => count + Number(byte > 0), 0),
    );
    expect(filled.reduce((a, b) => a + b)).toBeLessThanOrEqual(limit);
    if (limit > bytes.length) expect(cache.downloadedBytes()).toBeLessThanOrEqual(statSync(path).size);
  });
  await fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
});
