import { mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { z } from "zod";
import { readJsonFile, withFileLock, writeJsonFile } from "./json-file";
import { readTextFile } from "./text-file";
import { scratchFolder } from "./workflow/test-support";
import { readYamlFile } from "./yaml-file";

const counter = z.object({ count: z.number() });

it("loses none of many concurrent updates, and leaves no other file", async () => {
  const folder = scratchFolder({ "a.json": { count: 0 } });
  const path = join(folder, "a.json");
  const add = async () => writeJsonFile(path, { count: (await readJsonFile(path, counter)).count + 1 });
  await Promise.all(Array.from({ length: 20 }, () => withFileLock(path, add)));
  expect(await readJsonFile(path, counter)).toEqual({ count: 20 });
  expect(readdirSync(folder)).toEqual(["a.json"]);
});

it("takes over a dead process's lock, and frees it after a failure", async () => {
  const path = join(scratchFolder(), "a.json");
  mkdirSync(`${path}.lock`);
  utimesSync(`${path}.lock`, 1, 1);
  await expect(withFileLock(path, () => Promise.reject(new Error("broken")))).rejects.toThrow("broken");
  expect(await withFileLock(path, () => "free")).toBe("free");
});

it("names the file and the field or line at fault", async () => {
  const folder = scratchFolder({ "cut.json": "{", "wrong.json": { count: "x" }, "bad.yml": "count: 1\ncount: 2\n" });
  await expect(readJsonFile(join(folder, "cut.json"), counter)).rejects.toThrow(/cut.json is not valid JSON/);
  await expect(readJsonFile(join(folder, "wrong.json"), counter)).rejects.toThrow(/wrong.json.*count: expected number/);
  await expect(readJsonFile(join(folder, "none.json"), counter)).rejects.toMatchObject({ code: "not_found" });
  expect(() => readYamlFile(join(folder, "bad.yml"), counter)).toThrow(/bad.yml.*line 2/);
});

it.each([
  ["UTF-8 with a mark", Buffer.from("\ufeffé\r\nb")],
  ["UTF-16LE", Buffer.from("\ufeffé\r\nb", "utf16le")],
  ["UTF-16BE", Buffer.from("\ufeffé\r\nb", "utf16le").swap16()],
])("reads text saved as %s", (_name, bytes) => {
  const path = join(scratchFolder(), "a.txt");
  writeFileSync(path, bytes);
  expect(readTextFile(path)).toBe("é\nb");
});
