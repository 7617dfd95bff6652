import { expect, it } from "vitest";
import { simulateNight } from "../../../../../../../lib/frames/simulator/night";
import { createProject } from "../../../../../../../lib/projects/create";
import { scratchFolder, scratchStorage } from "../../../../../../../lib/workflow/test-support";
import { POST } from "./route";

it("adds a folder's frames, and names a folder that is not there", async () => {
  scratchStorage();
  const [first, second] = [scratchFolder(), scratchFolder()];
  await simulateNight(first, { width: 48, height: 32, stars: 3, lights: 2 });
  await simulateNight(second, { width: 48, height: 32, stars: 3, lights: 3, exposureSeconds: 120 });
  const context = { params: createProject({ folderPath: first }) };
  const post = (body) =>
    POST(new Request("http://127.0.0.1/", { method: "POST", body: JSON.stringify(body) }), context);

  expect(await (await post({ folder_path: second })).json()).toMatchObject({ message: "Added 3 lights." });
  expect((await (await post({ folder_path: `${second}/gone` })).json()).error.message).toMatch(/gone does not exist/);
});
