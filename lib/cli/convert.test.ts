import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { readArray, readImage } from "../formats/reader";
import { isolateStorage, rawUnit, record, saveFile, shapeRecords } from "../formats/test-files";
import { packagePath } from "../paths";
import { convert } from "./convert";

isolateStorage();

const FRAME = rawUnit(
  [...shapeRecords(16, [2, 2]), record("BZERO", 32768), record("ROWORDER", "'BOTTOM-UP'"), record("EXPTIME", 30)],
  Buffer.from("8000b3334ccc7fff", "hex"),
);
const beside = (path, name) => join(dirname(path), name);

it("keeps samples, row order and cards in FITS", async () => {
  const input = saveFile(gzipSync(FRAME));
  await convert(input, beside(input, "out.FTS"), {});
  const { cards, ...array } = await readArray(beside(input, "out.FTS"));
  expect(array).toMatchObject({ bytes: FRAME.subarray(2880), zero: 32768, rowOrder: "BOTTOM-UP" });
  expect(cards).toContainEqual({ keyword: "EXPTIME", value: 30 });
});

it.each(["xisf", "tif", "png"])("writes the top row first in .%s", async (extension) => {
  const input = saveFile(FRAME);
  const output = beside(input, `out.${extension}`);
  await convert(input, output, {});
  expect((await readImage(output)).image.data).toEqual(Float32Array.of(0.8, 1, 0, 0.2));
});

it("never writes to its input, under any name", async () => {
  const input = saveFile(FRAME);
  symlinkSync(input, beside(input, "link.fits"));
  await expect(convert(input, input, {})).rejects.toThrow("never written to");
  await expect(convert(beside(input, "link.fits"), input, {})).rejects.toThrow("never written to");
  await expect(convert(input, beside(input, "out.bmp"), {})).rejects.toThrow("expected a name that ends in");
});

it("refuses a file with no image, and leaves an earlier output alone", async () => {
  const input = saveFile(rawUnit(shapeRecords(8, [])));
  const output = saveFile("earlier", beside(input, "out.fits"));
  await expect(convert(input, output, {})).rejects.toThrow("frame.fits could not be read: it holds no image");
  expect(readdirSync(dirname(input))).toHaveLength(2);
  expect(readFileSync(output, "utf8")).toBe("earlier");
});

it("leaves no decoded copy behind when the command ends", () => {
  const input = saveFile(gzipSync(FRAME));
  const output = beside(input, "out.jpg");
  const { stdout } = spawnSync(process.execPath, [packagePath("bin/noxara.js"), "convert", input, output, "--json"]);
  expect(JSON.parse(String(stdout))).toEqual({ input, output });
  expect(readFileSync(output).readUInt16BE()).toBe(0xffd8);
  expect(readdirSync(join(String(process.env.NOXARA_STORAGE), "scratch"))).toEqual([]);
});
