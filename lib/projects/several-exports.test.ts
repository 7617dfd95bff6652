import { join } from "node:path";
import sharp from "sharp";
import { expect, it, vi } from "vitest";
import { createInlineExecutor } from "../compute/task";
import { scratchFolder } from "../formats/test-files";
import { simulateNight } from "../frames/simulator/night";
import { exportPicture } from "../modules/export";
import { addStep } from "../workflow/edits";
import { editWorkflow } from "../workflow/history";
import { runWorkflow } from "../workflow/runner";
import { createProject } from "./create";
import { reportRun } from "./run-report";
import { projectDir } from "./store";

it("writes each export at its own size and in its own format, and reports the first JPEG as the picture", async () => {
  const folder = scratchFolder();
  vi.stubEnv("NOXARA_STORAGE", scratchFolder());
  await simulateNight(folder, { lights: 1, nebulaAdu: 900 });
  const project = await createProject({ folderPath: folder, template: "basic" });
  const dir = projectDir(project.id);
  await editWorkflow(dir, "user", (planned) => {
    const more = [
      { parameters: { format: "tiff", max_side: 5000 } },
      { parameters: { max_side: 80 }, after: planned.steps.at(-2).id },
    ];
    return more.reduce((workflow, step) => addStep(workflow, { module: "export", ...step }), planned);
  });
  const workflow = await runWorkflow(dir, { executor: createInlineExecutor(), controller: new AbortController() });
  expect(workflow.steps.slice(-3).map(({ name }) => name)).toEqual(["Export 3", "Export", "Export 2"]);
  const { final, exports } = reportRun(project, dir, workflow);
  expect(final).toBe(join(dir, "processed/final.jpg"));
  expect(await Promise.all(exports.map((path) => sharp(path).metadata()))).toMatchObject([
    { format: "jpeg", width: 80, height: 60 },
    { format: "jpeg", width: 320, height: 240 },
    { format: "tiff", width: 320, height: 240 },
  ]);
  const [small, shrunk] = await Promise.all(
    [sharp(exports[0]), sharp(final).resize(80)].map((each) => each.raw().toBuffer()),
  );
  expect(small.reduce((total, value, i) => total + Math.abs(value - shrunk[i]), 0) / small.length).toBeLessThan(4);
});

it("keeps the key of an export at full size", () => {
  expect(JSON.stringify(exportPicture.identity(exportPicture.parameters.parse({})))).toBe(
    '{"format":"jpeg","quality":92}',
  );
});
