import { serveTasks } from "../compute/serve-tasks";
import { alignTask } from "../frames/align-task";
import { columnTask } from "../frames/column-task";
import { combineTask } from "../frames/combine-task";
import { drizzleTask } from "../frames/drizzle-task";
import { measureTask } from "../frames/measure-task";
import { sampleTask } from "../frames/sample-task";
import { spikeTask } from "../frames/spike-task";
import { thumbnailTask } from "../frames/thumbnail-task";
import { deconvolveTask } from "../imaging/deconvolve";
import { denoiseTask } from "../imaging/denoise";

export default serveTasks([
  alignTask,
  columnTask,
  combineTask,
  deconvolveTask,
  denoiseTask,
  drizzleTask,
  measureTask,
  sampleTask,
  spikeTask,
  thumbnailTask,
]);
