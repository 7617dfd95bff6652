import { expect, it } from "vitest";
import { simulateNight } from "../../../../../../lib/frames/simulator/night";
import { createProject } from "../../../../../../lib/projects/create";
import { projectDir } from "../../../../../../lib/projects/store";
import { undo } from "../../../../../../lib/workflow/history";
import { scratchFolder, scratchStorage } from "../../../../../../lib/workflow/test-support";
import * as header from "./header/route";
import { GET, POST } from "./route";

it("lists raw lights, reads a header, and leaves a frame out as an edit that can be undone", async () => {
  scratchStorage();
  const folderPath = scratchFolder();
  await simulateNight(folderPath, { width: 48, height: 32, stars: 3, lights: 3, object: "M 42" });
  const { id } = await createProject({ folderPath });
  const context = { params: Promise.resolve({ id }) };
  const get = (query = "", handler = GET) => handler(new Request(`http://127.0.0.1/?${query}`), context);
  const post = (body) =>
    POST(new Request("http://127.0.0.1/", { method: "POST", body: JSON.stringify(body) }), context);
  const wishes = async () => (await (await get()).json()).frames.map(({ wish }) => wish);

  const { revision, frames } = await (await get()).json();
  const paths = frames.map(({ path }) => path);
  expect(frames.map(({ stars }) => stars)).toEqual([null, null, null]);
  expect((await (await get(`path=${paths[0]}`, header.GET)).json()).cards).toContainEqual(
    expect.objectContaining({ keyword: "OBJECT", value: "M 42" }),
  );
  expect((await get("path=../other/a.fits", header.GET)).status).toBe(403);

  await post({ revision, leave_out: [paths[1]] });
  expect(await wishes()).toEqual([null, "leave_out", null]);
  expect((await (await get("format=csv")).text()).split("\r\n")[2]).toMatch(/"leave_out"$/);
  expect((await post({ revision, leave_out: [paths[0]] })).status).toBe(409);
  expect((await post({ leave_out: paths })).status).toBe(400);
  expect((await get("format=xml")).status).toBe(400);
  await undo(projectDir(id), "user");
  expect(await wishes()).toEqual([null, null, null]);
});
