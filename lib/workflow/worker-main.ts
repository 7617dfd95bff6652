import { serveTasks } from "../compute/serve-tasks";
import type { Task } from "../compute/task";
import { alignTask } from "../frames/align-task";
import { columnTask } from "../frames/column-task";
import { combineTask } from "../frames/combine-task";
import { drizzleTask } from "../frames/drizzle-task";
import { faintStarsTask } from "../frames/faint-stars";
import { matchTask, sumTask } from "../frames/lucky/point-tasks";
import { rankTask, subjectTask } from "../frames/lucky/rank-task";
import { measureTask } from "../frames/measure-task";
import { blendTask } from "../frames/mosaic/blend";
import { overlapTask } from "../frames/mosaic/overlaps";
import { arrangeTask, groupTask } from "../frames/mosaic/panel-tasks";
import { sampleTask } from "../frames/sample-task";
import { spikeTask } from "../frames/spike-task";
import { thumbnailTask } from "../frames/thumbnail-task";
import { deconvolveTask } from "../imaging/deconvolve";
import { denoiseTask } from "../imaging/denoise";
import { waveletTask } from "../imaging/wavelets";
import { restoreTask } from "../learned/restore";

/** The modules load only when a filter needs them, so that stacking starts sooner. */
async function findRenderTask(name: string): Promise<Task<unknown, unknown> | undefined> {
  const { MODULES } = await import("../modules/registry");
  const [{ isFilter }, { renderTask }] = await Promise.all([
    import("../modules/filters/define"),
    import("../modules/filters/render"),
  ]);
  return MODULES.filter(isFilter)
    .map(({ filter }) => renderTask(filter))
    .find((task) => task.name === name);
}

const TASKS = [
  alignTask,
  arrangeTask,
  blendTask,
  columnTask,
  combineTask,
  deconvolveTask,
  denoiseTask,
  drizzleTask,
  faintStarsTask,
  groupTask,
  matchTask,
  measureTask,
  overlapTask,
  rankTask,
  restoreTask,
  sampleTask,
  spikeTask,
  subjectTask,
  sumTask,
  thumbnailTask,
  waveletTask,
];

export default serveTasks(TASKS, findRenderTask);
