// The frames that a project holds, as adding and removing frames need them.
import { NoxaraError } from "../errors";
import type { FrameInfo } from "../frames/frame";
import type { Description } from "../frames/frame-info";
import { writeJsonFile } from "../json-file";
import { absentInputs } from "../workflow/frameless";
import { type Contents, calibrationFolders } from "../workflow/grow";
import { branchesOf, rawFrames } from "../workflow/raw-frames";
import type { Step, Workflow } from "../workflow/schema";
import { loadWorkflow } from "../workflow/store";
import { describeProject } from "./describe";
import type { Project } from "./schema";
import { loadProject, projectDir, projectFile } from "./store";

export type Holdings = { dir: string; project: Project; workflow: Workflow; known: Description[]; contents: Contents };

export function contentsOf(dir: string, files: FrameInfo[], steps: Step[]): Contents {
  const lights = files.filter(({ type }) => type === "LIGHT");
  return { files, folders: calibrationFolders(dir), branches: branchesOf(dir, lights, steps) };
}

export async function openHoldings(id: string): Promise<Holdings> {
  const dir = projectDir(id);
  const [project, workflow, known] = await Promise.all([loadProject(id), loadWorkflow(dir), rawFrames(dir)]);
  if (absentInputs(workflow.steps, dir).length > 0) {
    const cause = "This project was shared without its raw frames, so its frames cannot be changed.";
    throw new NoxaraError("conflict", `${cause} Copy the original's raw folder into it first.`);
  }
  const files = known.map(({ info }) => info);
  return { dir, project, workflow, known, contents: contentsOf(dir, files, workflow.steps) };
}

export function refuseDuringRun({ status }: Workflow, change: "added" | "removed"): void {
  if (status !== "running") return;
  throw new NoxaraError("conflict", `Frames cannot be ${change} during a run. Wait for it to end, or cancel it.`);
}

/** Comes before the workflow's edit, since that is what makes an open page read the project again. */
export async function recordHoldings(dir: string, { files }: Contents, project: Project): Promise<void> {
  const { equipment, file_summary } = describeProject(files);
  const { videos: _videos, video_frames: _frames, ...others } = project.file_summary;
  await writeJsonFile(
    projectFile(dir),
    {
      ...project,
      equipment: { ...project.equipment, filters: equipment.filters },
      file_summary: { ...others, ...file_summary },
    },
    { keepCopy: true },
  );
}
