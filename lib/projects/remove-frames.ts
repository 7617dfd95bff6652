// Takes frames that were added out of a project again. Only the project's own copies go.
import { rm, rmdir } from "node:fs/promises";
import { dirname } from "node:path";
import { NoxaraError } from "../errors";
import { recordFingerprints } from "../frames/fingerprints";
import { dropNotes } from "../frames/sorting-notes";
import { withFileLock } from "../json-file";
import { type Contents, shrinkWorkflow } from "../workflow/grow";
import { editWorkflow, judgeAgain } from "../workflow/history";
import { isWithin } from "../workflow/step-paths";
import { describeContents } from "./describe";
import { contentsOf, openHoldings, recordHoldings, refuseDuringRun } from "./holdings";
import { pathInFolder } from "./retype";
import type { Addition, Project } from "./schema";
import { projectDir, projectFile } from "./store";

export type RemovedFrames = { message: string; removed: string[] };

function requireAddition({ additions = [] }: Project, wanted: string): Addition {
  const addition = additions.find(({ id }) => String(id) === wanted);
  if (addition) return addition;
  const known = additions.map(({ id, contents, source }) => `${id} (${contents} from ${source})`).join(", ");
  const expected = known ? `one of ${known}` : "frames that were added, of which this project has none";
  throw new NoxaraError("not_found", `addition: expected ${expected}, but got ${JSON.stringify(wanted)}.`);
}

/** The contents without the folders that hold no frame any more. */
function withoutEmptyFolders(dir: string, { files, folders, branches }: Contents): Contents {
  const isFilled = (folder: string): boolean => files.some(({ path }) => isWithin(pathInFolder(dir, path), folder));
  return {
    files,
    folders: folders.filter(isFilled),
    branches: branches.map((branch) =>
      branch.flats && !isFilled(branch.flats) ? { ...branch, flats: undefined } : branch,
    ),
  };
}

/** A stack that is left with no lights loses its steps. The other steps that read the frames become outdated. */
export function removeFrames(id: string, additionId: string): Promise<RemovedFrames> {
  return withFileLock(projectFile(projectDir(id)), async () => {
    const { dir, project, workflow, contents: before } = await openHoldings(id);
    refuseDuringRun(workflow, "removed");
    const addition = requireAddition(project, additionId);
    // project.json may come from anyone's archive, so it only chooses among the frames that are found in raw/.
    const listed = new Set(addition.files);
    const doomed = before.files.filter(({ path }) => listed.has(pathInFolder(dir, path)));
    const kept = before.files.filter(({ path }) => !listed.has(pathInFolder(dir, path)));
    const after = withoutEmptyFolders(dir, contentsOf(dir, kept, workflow.steps));
    if (after.branches.length === 0) {
      throw new NoxaraError("conflict", "These are the project's only lights. Delete the project instead.");
    }
    // A refusal must come before any file is gone.
    shrinkWorkflow(workflow, before, after);

    const paths = doomed.map(({ path }) => path);
    for (const path of paths) await rm(path, { force: true });
    // This fails for a folder that still holds anything, which is to stay.
    for (const folder of new Set(paths.map(dirname))) await rmdir(folder).catch(() => {});
    await Promise.all([dropNotes(dir, paths), recordFingerprints(dir, paths)]);
    await recordHoldings(dir, after, { ...project, additions: project.additions?.filter((each) => each !== addition) });
    await editWorkflow(dir, "user", (present) => shrinkWorkflow(present, before, after));
    await judgeAgain(dir);
    return { message: `Removed ${describeContents(doomed) || "no frames"}.`, removed: paths };
  });
}
