// Tries the rules' changes one at a time, and keeps those that the measurements bear out.
import { isNoxaraError } from "../../errors";
import type { Workflow } from "../../workflow/schema";
import type { Quality } from "../../workflow/trials/schema";
import { applyProposal, describeProposal, type Proposal } from "./change";
import { type Barred, decide, type Verdict } from "./rules";
import { judgeChange } from "./targets";

export const MOST_ROUNDS = 3;

export type Measured = { workflow: Workflow; quality: Quality };
export type Round = { proposal: Proposal; kept: boolean; reason: string };

export function reasonFor({ reason }: Round): string {
  return `The review added it: ${reason}.`;
}

export async function playRounds<State extends Measured>(
  start: State,
  barred: Barred,
  measure: (workflow: Workflow) => Promise<State>,
): Promise<{ best: State; rounds: Round[]; failed: string[]; next: Verdict }> {
  const rounds: Round[] = [];
  const failed = [...barred.failed];
  let best = start;
  for (;;) {
    const next = decide(best.workflow, best.quality, { ...barred, failed });
    if (next.verdict !== "retry" || rounds.length === MOST_ROUNDS) return { best, rounds, failed, next };
    const { aim, proposal } = next;
    try {
      const tried = await measure(applyProposal(best.workflow, proposal));
      const judged = judgeChange(aim, best.quality, tried.quality);
      rounds.push({ proposal, ...judged });
      if (judged.kept) best = tried;
    } catch (error) {
      if (!isNoxaraError(error) || error.code === "cancelled") throw error;
      rounds.push({ proposal, kept: false, reason: `it failed (${error.message.replace(/\.$/, "")})` });
    }
    if (!rounds.at(-1)?.kept) failed.push(describeProposal(proposal));
  }
}
