// The web server's side of a trial: steps that are run and measured aside from the workflow.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { rm } from "node:fs/promises";
import { NoxaraError } from "../../errors";
import { roleOf } from "../../modules/info";
import { MODULES } from "../../modules/registry";
import { launch } from "../execution/launch";
import { dropTrialFolders, TRIALS } from "../execution/spares";
import { ancestorsOf, moduleOf } from "../graph";
import { isMask } from "../masks/links";
import type { Step } from "../schema";
import { PROCESSED, resolveInProject } from "../step-paths";
import type { TrialProgress, TrialReply, TrialRequest, TrialResult } from "./schema";

export type PictureFiles = NonNullable<TrialRequest["pictures"]>;

export function newPictureFiles(): PictureFiles {
  const name = `${TRIALS}/${randomUUID().slice(0, 8)}`;
  return { whole: `${name}.jpg`, detail: `${name}-detail.jpg` };
}

export async function discardPictures(dir: string, files: PictureFiles): Promise<void> {
  for (const path of Object.values(files)) await rm(resolveInProject(dir, path, PROCESSED), { force: true });
}

/** The step whose image is the finished picture: the last that is exported, or else the last. */
export function endStep(steps: Step[], through?: Step): Step {
  const isExport = (step: Step): boolean => roleOf(step, MODULES) === "export";
  if (through && isExport(through)) return through;
  const fed = steps.filter(
    (step) => !step.disabled && (!through || [step, ...ancestorsOf(steps, step)].includes(through)),
  );
  const exported = fed.findLast(isExport);
  const end = (exported ? ancestorsOf(steps, exported) : fed).findLast(
    (step) =>
      !step.disabled &&
      !isExport(step) &&
      !isMask(step, MODULES) &&
      moduleOf(step, MODULES)?.outputs[0]?.holds === "image",
  );
  if (!end) throw new NoxaraError("invalid", "This workflow makes no picture. Add a stack step.");
  return end;
}

/** Aborting the signal ends the process. What is left on disk is `pictures`, and the results as spares. */
export async function runTrial(
  trial: Omit<TrialRequest, "scratch">,
  signal: AbortSignal,
  onProgress?: (progress: TrialProgress) => void,
): Promise<TrialResult> {
  const stopped = new NoxaraError("cancelled", "Stopped.");
  if (signal.aborted) throw stopped;
  const name = randomUUID();
  const scratch = `${TRIALS}/${name}`;
  const child = launch("trial");
  const stop = (): boolean => child.kill("SIGKILL");
  signal.addEventListener("abort", stop);
  const replies: TrialReply[] = [];
  child.on("message", (message: TrialReply | TrialProgress) =>
    "fraction" in message ? onProgress?.(message) : replies.push(message),
  );
  // A failure to send shows as a missing reply.
  child.send({ ...trial, scratch } satisfies TrialRequest, () => {});
  try {
    await once(child, "close");
  } finally {
    signal.removeEventListener("abort", stop);
    dropTrialFolders(trial.dir, name);
  }
  const [reply] = replies;
  if (signal.aborted) throw stopped;
  if (!reply) throw new NoxaraError("failed", "The engine ended during the trial. The server's log has the cause.");
  if ("code" in reply) throw new NoxaraError(reply.code, reply.message);
  return reply;
}
