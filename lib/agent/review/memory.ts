// A project's review.json: what the review changed, and what it tried in vain.
import { z } from "zod";
import { isNoxaraError } from "../../errors";
import { readJsonFile, withFileLock, writeJsonFile } from "../../json-file";
import { diskPath } from "../../paths";
import type { Workflow } from "../../workflow/schema";
import { endStep } from "../../workflow/trials/trial";
import { describeProposal, isInEffect, type Proposal, proposalSchema, subjectOf } from "./change";
import type { Barred } from "./rules";

export const REVIEW_FORMAT_VERSION = 1;

export const memorySchema = z.looseObject({
  format_version: z.number().default(REVIEW_FORMAT_VERSION),
  /** The latest change to each subject. */
  made: z.array(proposalSchema).default([]),
  /** These hold only for the picture with this key. */
  failed: z.object({ key: z.string().optional(), changes: z.array(z.string()) }).default({ changes: [] }),
});

function pathOf(dir: string): string {
  return diskPath(dir, "review.json");
}

async function load(dir: string): Promise<z.infer<typeof memorySchema>> {
  try {
    return await readJsonFile(pathOf(dir), memorySchema, { newestFormat: REVIEW_FORMAT_VERSION });
  } catch (error) {
    if (isNoxaraError(error) && error.code === "not_found") return memorySchema.parse({});
    throw error;
  }
}

/** A change counts as undone when the workflow no longer holds it, whether by Undo or by hand. */
export async function recallReviews(dir: string, { steps }: Workflow): Promise<Barred & { undoneChanges: string[] }> {
  const { made, failed } = await load(dir);
  const undone = made.filter((proposal) => !isInEffect(proposal, steps));
  return {
    undone: undone.map(subjectOf),
    undoneChanges: undone.map(describeProposal),
    failed: failed.key === endStep(steps).key ? failed.changes : [],
  };
}

export function rememberReview(
  dir: string,
  kept: Proposal[],
  failed: { key?: string; changes: string[] },
): Promise<void> {
  return withFileLock(pathOf(dir), async () => {
    const memory = await load(dir);
    const made = new Map([...memory.made, ...kept].map((proposal) => [subjectOf(proposal), proposal]));
    await writeJsonFile(pathOf(dir), { ...memory, made: [...made.values()], failed }, { keepCopy: true });
  });
}
