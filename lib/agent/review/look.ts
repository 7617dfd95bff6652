// Measures a workflow's picture, and lays the result out for the chat.

import { NoxaraError } from "../../errors";
import type { Step, Workflow } from "../../workflow/schema";
import { fileUrl } from "../../workflow/status";
import { loadWorkflow } from "../../workflow/store";
import type { Quality } from "../../workflow/trials/schema";
import { endStep, type PictureFiles, runTrial } from "../../workflow/trials/trial";
import type { CardPicture, MeasureRow } from "../schema";
import type { ToolContext } from "../tool";
import { describeProposal } from "./change";
import type { Measured } from "./rounds";
import type { Verdict } from "./rules";
import { MEASURES, shortfall, showMeasure, showTarget, TARGETS } from "./targets";

export type Site = { id: string; dir: string; signal: AbortSignal; progress?: ToolContext["progress"] };

/** The same site, for one of `count` equal parts of its work. */
export function partOf(site: Site, index: number, count: number, label: string): Site {
  return { ...site, progress: (fraction, step) => site.progress?.((index + fraction) / count, `${label}: ${step}`) };
}

export async function loadIdleWorkflow({ dir }: Site): Promise<Workflow> {
  const workflow = await loadWorkflow(dir);
  if (workflow.status !== "running") return workflow;
  throw new NoxaraError("conflict", "The workflow is running. Ask again when it has finished.");
}

export function requireFinished(steps: Step[]): void {
  const due = steps.find(({ disabled, status }) => !disabled && status !== "completed");
  if (!due) return;
  const state = due.outdated ? "has not run since the last change" : "has no result yet";
  throw new NoxaraError("conflict", `${due.name} ${state}. Run the workflow first.`);
}

export async function measureWorkflow(
  { dir, signal, progress }: Site,
  workflow: Workflow,
  options: { pictures?: PictureFiles; through?: Step } = {},
): Promise<Measured> {
  const endId = endStep(workflow.steps, options.through).id;
  const { quality, steps } = await runTrial(
    { dir, steps: workflow.steps, endId, pictures: options.pictures },
    signal,
    ({ fraction, step }) => progress?.(fraction, step),
  );
  return { workflow: { ...workflow, steps }, quality };
}

export function cardPicture({ id }: Site, label: string, { whole, detail }: PictureFiles): CardPicture {
  return { label, url: fileUrl(id, whole), detail_url: fileUrl(id, detail) };
}

/** One column for each picture. */
export function measureRows(qualities: Quality[]): MeasureRow[] {
  return MEASURES.filter((measure) => qualities.some((quality) => typeof quality[measure] === "number")).map(
    (measure) => ({
      label: TARGETS[measure].label,
      target: showTarget(measure),
      values: qualities.map(({ [measure]: value = null }) => ({
        text: value === null ? "–" : showMeasure(measure, value),
        ok: shortfall(measure, value) === 0,
      })),
    }),
  );
}

/** A verdict as a tool reports it. */
export function adviceOf(verdict: Verdict): { verdict: Verdict["verdict"]; change?: string; question?: string } {
  return verdict.verdict === "retry" ? { verdict: "retry", change: describeProposal(verdict.proposal) } : verdict;
}
