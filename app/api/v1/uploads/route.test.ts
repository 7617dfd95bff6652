import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../../../../lib/frames/simulator/night";
import { receiveFile } from "../../../../lib/projects/uploads";
import { scratchFolder, scratchStorage } from "../../../../lib/workflow/test-support";
import * as projects from "../projects/route";
import { DELETE, PUT } from "./[id]/route";
import { POST } from "./route";

const post = (handler, body) =>
  handler(new Request("http://127.0.0.1/", { method: "POST", body: JSON.stringify(body) }));
const put = (id, path, body, headers = {}) =>
  PUT(new Request(`http://127.0.0.1/?${new URLSearchParams({ path })}`, { method: "PUT", body, headers }), {
    params: Promise.resolve({ id }),
  });

async function start() {
  const storage = scratchStorage();
  return { storage, ...(await (await post(POST, {})).json()) };
}

it("keeps relative paths, and gives the files up to the project made from them", async () => {
  const { id, folder_path, storage } = await start();
  const { lights } = await simulateNight(scratchFolder(), { width: 48, height: 32, stars: 3, lights: 1 });
  const [bytes, name] = [readFileSync(lights[0].path), basename(lights[0].path)];
  expect(await (await put(id, `night 1/é/${name}`, bytes)).json()).toMatchObject({ bytes: bytes.length });
  expect(existsSync(join(folder_path, "night 1", "é", name))).toBe(true);

  const project = await (await post(projects.POST, { folder_path })).json();
  expect(project.source_folder).toBeUndefined();
  expect(readFileSync(join(storage, project.id, "raw/lights", name)).equals(bytes)).toBe(true);
  expect(readdirSync(join(storage, "..", "uploads"))).toEqual([]);
});

it("refuses paths that leave the upload, other pages, unknown ids and more than the disk holds", async () => {
  const { id, folder_path } = await start();
  for (const path of ["../a", "a/../../b", "/a", "..\\a", "C:\\a", "", "a/", "a\0", "x".repeat(300)]) {
    expect((await put(id, path, "x")).status, path).toBe(400);
  }
  expect((await put(id, "a", "x", { Origin: "http://other.example" })).status).toBe(403);
  expect((await put("..", "a", "x")).status).toBe(404);
  expect((await post(POST, { bytes: 1e18 })).status).toBe(400);
  expect(readdirSync(dirname(folder_path), { recursive: true })).toEqual([basename(folder_path)]);
  await put(id, "a", "x");
  expect((await put(id, "a/b", "x")).status).toBe(409);
});

it("stops reading at the size limit, and leaves no part of the file", async () => {
  const { id, folder_path } = await start();
  const endless = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(100)) });
  await expect(receiveFile(id, "big.fits", endless, 1000)).rejects.toThrow(/big.fits is larger than/);
  expect(readdirSync(dirname(folder_path), { recursive: true })).toEqual([basename(folder_path)]);
});

it("sweeps an upload that was left for a day, and removes one on request", async () => {
  const old = await start();
  const fresh = await (await post(POST, {})).json();
  utimesSync(dirname(old.folder_path), 0, 0);
  await post(POST, {});
  expect([old, fresh].map(({ folder_path }) => existsSync(folder_path))).toEqual([false, true]);
  await DELETE(new Request("http://127.0.0.1/", { method: "DELETE" }), { params: Promise.resolve(fresh) });
  expect(existsSync(fresh.folder_path)).toBe(false);
});
