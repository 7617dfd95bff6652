import { serveTasks } from "../compute/serve-tasks";
import { alignTask } from "../frames/align-task";
import { columnTask } from "../frames/column-task";
import { combineTask } from "../frames/combine-task";
import { drizzleTask } from "../frames/drizzle-task";
import { matchTask, sumTask } from "../frames/lucky/point-tasks";
import { rankTask, subjectTask } from "../frames/lucky/rank-task";
import { measureTask } from "../frames/measure-task";
import { sampleTask } from "../frames/sample-task";
import { spikeTask } from "../frames/spike-task";
import { thumbnailTask } from "../frames/thumbnail-task";
import { deconvolveTask } from "../imaging/deconvolve";
import { denoiseTask } from "../imaging/denoise";
import { waveletTask } from "../imaging/wavelets";

export default serveTasks([
  alignTask,
  columnTask,
  combineTask,
  deconvolveTask,
  denoiseTask,
  drizzleTask,
  matchTask,
  measureTask,
  rankTask,
  sampleTask,
  spikeTask,
  subjectTask,
  sumTask,
  thumbnailTask,
  waveletTask,
]);
