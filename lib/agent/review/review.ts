// "How does it look?" and "Make it better".

import { NoxaraError } from "../../errors";
import { dropSpares } from "../../workflow/execution/spares";
import { ancestorsOf } from "../../workflow/graph";
import { editWorkflow } from "../../workflow/history";
import { cancelRun, startRun } from "../../workflow/runs";
import type { Workflow } from "../../workflow/schema";
import { discardPictures, endStep, newPictureFiles, type PictureFiles } from "../../workflow/trials/trial";
import type { ToolOutput } from "../tool";
import { countOf } from "../wording";
import { applyProposal, describeProposal } from "./change";
import {
  adviceOf,
  cardPicture,
  loadIdleWorkflow,
  measureRows,
  measureWorkflow,
  partOf,
  requireFinished,
  type Site,
} from "./look";
import { recallReviews, rememberReview } from "./memory";
import { tasksForUser } from "./remedies";
import { type Measured, MOST_ROUNDS, playRounds, reasonFor } from "./rounds";
import { decide } from "./rules";
import { faultsOf, showMeasure, showTarget, TARGETS } from "./targets";

type Pictured = Measured & { pictures: PictureFiles };

function missesOf({ quality }: Measured): string[] {
  return faultsOf(quality).map(
    (fault) =>
      `${TARGETS[fault].label.toLowerCase()} ${showMeasure(fault, quality[fault])} (target ${showTarget(fault)})`,
  );
}

export async function reviewPicture(site: Site): Promise<ToolOutput> {
  const workflow = await loadIdleWorkflow(site);
  const end = endStep(workflow.steps);
  requireFinished([...ancestorsOf(workflow.steps, end), end]);
  const barred = await recallReviews(site.dir, workflow);
  const measured = await measureWorkflow(site, workflow);
  const misses = missesOf(measured);
  return {
    summary: `Measured the picture: ${misses.length > 0 ? `${countOf(misses.length, "target")} missed` : "every target met"}`,
    data: {
      measured: measured.quality,
      misses,
      for_the_user: tasksForUser(measured.quality),
      ...adviceOf(decide(workflow, measured.quality, barred)),
      undone_by_user: barred.undoneChanges,
    },
    card: { columns: ["Now"], pictures: [], rows: measureRows([measured.quality]) },
  };
}

export async function runToEnd({ dir, signal }: Site): Promise<Workflow> {
  const { finished } = await startRun(dir);
  const cancel = (): void => void cancelRun(dir).catch(() => {});
  if (signal.aborted) cancel();
  signal.addEventListener("abort", cancel);
  const workflow = await finished.finally(() => signal.removeEventListener("abort", cancel));
  if (workflow.status === "cancelled") throw new NoxaraError("cancelled", "The run was cancelled.");
  if (workflow.status === "failed") throw new NoxaraError("failed", workflow.error ?? "The run failed.");
  return workflow;
}

/** Changes are tried aside. Those that are kept become one edit, so one Undo takes them all back. */
export async function improvePicture(site: Site): Promise<ToolOutput> {
  const { dir } = site;
  const found = await loadIdleWorkflow(site);
  const isDue = found.steps.some(({ disabled, status }) => !disabled && status !== "completed");
  const workflow = isDue ? await runToEnd(site) : found;
  const barred = await recallReviews(dir, workflow);
  const unused = new Set<PictureFiles>();
  async function measure(tried: Workflow): Promise<Pictured> {
    const pictures = newPictureFiles();
    const part = partOf(site, unused.size, MOST_ROUNDS + 1, `Trial ${unused.size}`);
    unused.add(pictures);
    return { ...(await measureWorkflow(part, tried, { pictures })), pictures };
  }
  try {
    const start = await measure(workflow);
    const { best, rounds, failed, next } = await playRounds(start, barred, measure);
    const kept = rounds.filter((round) => round.kept);
    const proposals = kept.map(({ proposal }) => proposal);
    let final = workflow;
    if (kept.length > 0) {
      const edit = (present: Workflow): Workflow =>
        kept.reduce((edited, round) => applyProposal(edited, round.proposal, reasonFor(round)), present);
      await editWorkflow(dir, "agent", edit, { revision: workflow.revision });
      // Before the run, which may be stopped.
      await rememberReview(dir, proposals, { changes: [] });
      final = await runToEnd(site);
    }
    await rememberReview(dir, [], { key: endStep(final.steps).key, changes: failed });
    const shown = kept.length > 0 ? [start, best] : [start];
    const columns = kept.length > 0 ? ["Before", "After"] : ["Now"];
    const pictures =
      kept.length > 0 ? shown.map((each, index) => cardPicture(site, columns[index], each.pictures)) : [];
    if (kept.length > 0) for (const each of shown) unused.delete(each.pictures);
    return {
      summary:
        rounds.length > 0
          ? `Tried ${countOf(rounds.length, "change")} and kept ${kept.length}`
          : "Measured the picture",
      data: {
        rounds: rounds.map(({ proposal, kept, reason }) => ({ change: describeProposal(proposal), kept, reason })),
        before: start.quality,
        after: kept.length > 0 ? best.quality : undefined,
        misses: missesOf(best),
        for_the_user: tasksForUser(best.quality),
        ...adviceOf(next),
        undone_by_user: barred.undoneChanges,
      },
      card: { columns, pictures, rows: measureRows(shown.map(({ quality }) => quality)) },
    };
  } finally {
    dropSpares(dir);
    for (const files of unused) await discardPictures(dir, files);
  }
}
