// The small simulated projects that conversations are played on.
import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { simulateNight } from "../../lib/frames/simulator/night";
import type { NightOptions } from "../../lib/frames/simulator/options";
import { writeSimulatedVideo } from "../../lib/frames/simulator/planet";
import { SAMPLE_NIGHT } from "../../lib/frames/simulator/sample";
import { createProject } from "../../lib/projects/create";
import { projectDir, projectFile, projectsFolder } from "../../lib/projects/store";
import { startRun } from "../../lib/workflow/runs";
import { workflowPath } from "../../lib/workflow/store";

export const projectKindSchema = z.enum(["new", "finished", "filters", "colour", "narrowband", "troubled", "planet"]);
export type ProjectKind = z.infer<typeof projectKindSchema>;

const TINY = { width: 160, height: 120, stars: 50, lights: 6, seeingSpread: 0.05 };
const SMALL = {
  ...SAMPLE_NIGHT,
  width: 400,
  height: 300,
  stars: 500,
  faintestStarAdu: 600,
  hotPixels: 40,
  dustMotes: 2,
};
const BLURRING = Object.fromEntries([8, 9, 10, 11].map((at) => [at, { fwhmPx: 3.1 + 0.6 * (at - 7) }]));

/** A project with a template is planned from that, and one with none by the planner. No nights make a video. */
const RECIPES: Record<ProjectKind, { nights: NightOptions[]; template?: string; isRun: boolean }> = {
  new: { nights: [TINY], template: "basic", isRun: false },
  finished: { nights: [TINY], template: "basic", isRun: true },
  filters: {
    nights: ["Ha", "OIII"].map((filter) => ({ ...TINY, lights: 3, filter })),
    template: "basic",
    isRun: false,
  },
  colour: { nights: [SMALL], isRun: true },
  narrowband: {
    nights: ["Ha", "OIII", "SII"].map((filter) => ({ ...SMALL, bayer: null, lights: 5, satelliteAt: null, filter })),
    isRun: true,
  },
  troubled: {
    nights: [
      { ...SMALL, darks: 0, flats: 0, bias: 0, overrides: { ...BLURRING, 3: { cloud: 0.6 }, 4: { cloud: 0.8 } } },
    ],
    isRun: true,
  },
  planet: { nights: [], isRun: true },
};

async function makeProject(kind: ProjectKind, scratch: string): Promise<string> {
  const { nights, template, isRun } = RECIPES[kind];
  const folderPath = join(scratch, kind);
  await mkdir(folderPath);
  for (const night of nights) await simulateNight(folderPath, night);
  if (nights.length === 0) writeSimulatedVideo(join(folderPath, "Jupiter.ser"), { colour: "RGGB", dispersionPx: 1 });
  const { id } = await createProject({ folderPath, name: kind, template });
  if (!isRun) return id;
  const { status, error } = await (await startRun(projectDir(id))).finished;
  if (status !== "completed") throw new Error(`The simulated night did not stack: ${error}`);
  return id;
}

async function copyProject(original: string, id: string): Promise<void> {
  const dir = join(projectsFolder(), id);
  await cp(projectDir(original), dir, { recursive: true, preserveTimestamps: true });
  for (const path of [projectFile(dir), workflowPath(dir)]) {
    await writeFile(path, (await readFile(path, "utf8")).replaceAll(`"${original}"`, `"${id}"`));
  }
}

/** Gives each item a copy of its own. They are made in the storage folder in use, where the model's settings are, and are removed again. */
export async function onCopies<Item extends { project: ProjectKind }, Result>(
  items: Item[],
  work: (item: Item, projectId: string) => Promise<Result>,
): Promise<Result[]> {
  const scratch = await mkdtemp(join(tmpdir(), "noxara-eval-"));
  const originals = new Map<ProjectKind, string>();
  const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true });
  const results: Result[] = [];
  try {
    for (const [index, item] of items.entries()) {
      const original = originals.get(item.project) ?? (await makeProject(item.project, scratch));
      originals.set(item.project, original);
      const id = `${original}_eval_${index}`;
      await copyProject(original, id);
      results.push(await work(item, id).finally(() => remove(join(projectsFolder(), id))));
    }
    return results;
  } finally {
    await Promise.all([scratch, ...[...originals.values()].map((id) => join(projectsFolder(), id))].map(remove));
  }
}
