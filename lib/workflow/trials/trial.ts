// The web server's side of a trial: steps that are run and measured aside from the workflow.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { rm } from "node:fs/promises";
import { NoxaraError } from "../../errors";
import { MODULES } from "../../modules/registry";
import { packagePath } from "../../paths";
import { ancestorsOf, moduleOf } from "../graph";
import type { Step } from "../schema";
import { PROCESSED, resolveInProject } from "../step-paths";
import type { TrialReply, TrialRequest, TrialResult } from "./schema";

const TRIALS = `${PROCESSED}/trials`;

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
  const isExport = ({ module }: Step): boolean => module === "export";
  if (through && isExport(through)) return through;
  const fed = steps.filter(
    (step) => !step.disabled && (!through || [step, ...ancestorsOf(steps, step)].includes(through)),
  );
  const exported = fed.findLast(isExport);
  const end = (exported ? ancestorsOf(steps, exported) : fed).findLast(
    (step) => !step.disabled && !isExport(step) && moduleOf(step, MODULES)?.outputs[0]?.holds === "image",
  );
  if (!end) throw new NoxaraError("invalid", "This workflow makes no picture. Add a stack step.");
  return end;
}

/** Aborting the signal ends the process. Only `pictures` are left on disk. */
export async function runTrial(trial: Omit<TrialRequest, "scratch">, signal: AbortSignal): Promise<TrialResult> {
  const stopped = new NoxaraError("cancelled", "Stopped.");
  if (signal.aborted) throw stopped;
  const scratch = `${TRIALS}/${randomUUID()}`;
  const scratchFolder = resolveInProject(trial.dir, scratch, PROCESSED);
  const child = spawn(process.execPath, [packagePath("dist", "trial.js")], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    env: { ...process.env, NOXARA_ROOT: packagePath() },
    windowsHide: true,
  });
  const stop = (): boolean => child.kill("SIGKILL");
  signal.addEventListener("abort", stop);
  const replies: TrialReply[] = [];
  child.on("message", (reply: TrialReply) => replies.push(reply));
  // A failure to send shows as a missing reply.
  child.send({ ...trial, scratch } satisfies TrialRequest, () => {});
  try {
    await once(child, "close");
  } finally {
    signal.removeEventListener("abort", stop);
    await rm(scratchFolder, { recursive: true, force: true });
  }
  const [reply] = replies;
  if (signal.aborted) throw stopped;
  if (!reply) throw new NoxaraError("failed", "The engine ended during the trial. The server's log has the cause.");
  if ("code" in reply) throw new NoxaraError(reply.code, reply.message);
  return reply;
}
