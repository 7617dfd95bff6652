import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { expect, it, vi } from "vitest";
import { openPixels, readHeader } from "./reader";
import { readRegion } from "./region";
import { decodeOnce, holdingScratch, trimScratch } from "./scratch";
import { isolateStorage, rawUnit, saveFile, scratchFolder, shapeRecords } from "./test-files";

isolateStorage();

const packed = (...values) => gzipSync(rawUnit(shapeRecords(8, [values.length, 1]), Uint8Array.from(values)));
const decoded = async () => ({ bytes: Uint8Array.of(1), sample: "u8", scale: 1, zero: 0 }) as const;
const open = (name, decode = decoded) =>
  decodeOnce(name, "1", { width: 1, height: 1, planes: 1, cards: [], rowOrder: "TOP-DOWN", fullScale: 255 }, decode);
const names = (prefix, length) => Array.from({ length }, (_, i) => `${prefix}${i}`);

it("decodes a file once, not for its header, and again when it changes", async () => {
  const path = saveFile(packed(1, 2), join(scratchFolder(), "a.FIT.GZ"));
  await readHeader(path);
  expect(readdirSync(String(process.env.NOXARA_STORAGE))).toEqual([]);
  const [first, second] = await Promise.all([openPixels(path), openPixels(path)]);
  expect([second.path, (await openPixels(path)).path]).toEqual([first.path, first.path]);
  const changed = await openPixels(saveFile(packed(7, 8, 9), path));
  expect([...readRegion(changed, 0, { x: 0, y: 0, ...changed })]).toEqual([7, 8, 9]);
});

it("names the original when its copy is lost, and then makes another", async () => {
  const path = saveFile(packed(1, 2));
  const layout = await openPixels(path);
  rmSync(dirname(layout.path), { recursive: true });
  expect(() => readRegion(layout, 0, { x: 0, y: 0, ...layout })).toThrow("frame.fits could not be read");
  expect(existsSync((await openPixels(path)).path)).toBe(true);
});

it("decodes two files at a time, and keeps no failure", async () => {
  let [running, most] = [0, 0];
  async function failing(): Promise<never> {
    most = Math.max(most, ++running);
    await setTimeout(1);
    running--;
    throw new Error("damaged");
  }
  await Promise.allSettled(names("busy", 9).map((name) => open(name, failing)));
  expect(most).toBe(2);
  expect(await open("busy0")).toMatchObject({ source: "busy0" });
});

it("drops the oldest copies when over budget, but none during a run", async () => {
  const paths: string[] = [];
  await holdingScratch(async () => {
    for (const name of names("many", 40)) paths.push((await open(name)).path);
    trimScratch(0);
    expect(paths.every((path) => existsSync(path))).toBe(true);
  });
  trimScratch(0);
  expect(paths.filter((path) => existsSync(path))).toEqual(paths.slice(8));
});

it("sweeps what dead processes left, and nothing else", async () => {
  const [host] = basename(dirname((await open("sweep1")).path)).split("-");
  const { pid } = spawnSync(process.execPath, ["--version"]);
  const storage = scratchFolder();
  const folders = [`${host}-${pid}-a`, `${host}-${process.ppid}-a`, `other${host}-${pid}-a`].map((name) =>
    join(storage, "scratch", name),
  );
  for (const folder of folders) mkdirSync(folder, { recursive: true });
  vi.stubEnv("NOXARA_STORAGE", storage);
  await open("sweep2");
  expect(folders.map((folder) => existsSync(folder))).toEqual([false, true, true]);
});
