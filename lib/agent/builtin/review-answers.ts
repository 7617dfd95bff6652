// Calls the review's tools, and puts what they found into words.
import { z } from "zod";
import { messageOf } from "../../errors";
import type { Turn } from "../turn";
import { callTool } from "./act";
import { paragraphs } from "./explain";
import type { Answer } from "./intent";
import { plain } from "./phrasing";
import type { ReviewRequest } from "./review-requests";

const measuresSchema = z.object({ disc_level: z.number().optional() });
const findingsSchema = z.object({
  rounds: z.array(z.object({ change: z.string(), kept: z.boolean(), reason: z.string() })).default([]),
  measured: measuresSchema.optional(),
  before: measuresSchema.optional(),
  misses: z.array(z.string()),
  for_the_user: z.array(z.string()).default([]),
  change: z.string().optional(),
  question: z.string().optional(),
  undone_by_user: z.array(z.string()),
});

const TASTE = ["A bit brighter", "Compare the stretch at 0.1, 0.15 and 0.2"];
const DISC_TASTE = ["A bit sharper", "Compare the wavelets at 0.5, 1 and 2"];

function tellFindings({
  rounds,
  measured,
  before,
  misses,
  for_the_user: tasks,
  change,
  question,
  undone_by_user: undone,
}: z.infer<typeof findingsSchema>): Answer {
  const hasChanged = rounds.some(({ kept }) => kept);
  const tried = rounds.map(
    ({ change, kept, reason }) => `- **${kept ? "Kept" : "Dropped"}:** ${plain(change)}; ${plain(reason)}.`,
  );
  const text = paragraphs(
    tried.join("\n"),
    rounds.length > 0 && !hasChanged && "Nothing that I tried measured better, so I changed nothing.",
    misses.length === 0
      ? `The picture ${hasChanged ? "now meets every target." : "meets every target, so the rest is a matter of taste."}`
      : `${hasChanged ? "Still off" : "Off"} target: ${plain(misses.join(", "))}.`,
    change && `Next I would try: ${plain(change)}.`,
    misses.length > 0 && undone.length > 0 && `I will not offer again what you undid: ${plain(undone.join("; "))}.`,
    ...tasks.filter((task) => task !== question),
    question,
  );
  const taste = (measured ?? before)?.disc_level === undefined ? TASTE : DISC_TASTE;
  return { text, suggestions: [...(change ? ["Make it better"] : taste), ...(hasChanged ? ["Undo"] : [])] };
}

export async function answerReview(request: ReviewRequest, turn: Turn): Promise<Answer> {
  try {
    if (request.kind !== "compare") {
      return tellFindings(findingsSchema.parse((await callTool(turn, `${request.kind}_picture`, {})).data));
    }
    await callTool(turn, "compare_variants", { step: request.step, variants: request.variants });
    return { text: "The workflow is unchanged. Pick the one you like.", suggestions: request.offers, asks: true };
  } catch (error) {
    turn.context.signal.throwIfAborted();
    const text = plain(messageOf(error));
    return { text, suggestions: text.includes("Run the workflow") ? ["Run it"] : [] };
  }
}
