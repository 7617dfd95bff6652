// The parts of an answer that need a measurement: the night's diagnosis and the review of the picture.

import { z } from "zod";
import { checkSchema, type Finding, findingSchema, KIND_TITLES, type Kind } from "../../diagnosis/schema";
import { type Measure, shortfall, showMeasure, showTarget, TARGETS } from "../review/targets";
import type { Turn } from "../turn";
import { callTool } from "./act";
import { paragraphs } from "./explain";
import { rememberFrames } from "./memory";
import { plain } from "./phrasing";

const MOST_FINDINGS = 4;

const nightSchema = z.object({
  findings: z.array(findingSchema.omit({ evidence: true }).extend({ frame_count: z.number() })),
  checks: z.array(checkSchema).default([]),
  outlook: z.object({ summary: z.string() }).nullish(),
  note: z.string().nullish(),
});
type Night = z.infer<typeof nightSchema>;

async function diagnose(turn: Turn): Promise<Night> {
  const { data } = await callTool(turn, "diagnose_night", {});
  // The tool's own line lists every finding, also those that were not asked about.
  const part = turn.message.parts.at(-1);
  if (part?.type === "tool") part.summary = "Checked the night";
  return nightSchema.parse(data);
}

export function tellFinding({ kind, summary, cost, advice }: Omit<Finding, "evidence">): string {
  return `**${KIND_TITLES[kind]}.** ${plain(`${summary} ${cost} ${advice}`)}`;
}

export async function tellNight(turn: Turn): Promise<string> {
  const { findings, note, outlook } = await diagnose(turn);
  const rest = findings.slice(MOST_FINDINGS).map(({ kind }) => KIND_TITLES[kind].toLowerCase());
  return paragraphs(
    note ? plain(note) : findings.length === 0 && "I find nothing wrong with this night.",
    ...findings.slice(0, MOST_FINDINGS).map(tellFinding),
    rest.length > 0 && `Smaller things: ${rest.join(", ")}.`,
    findings.length === 0 && plain(outlook?.summary ?? ""),
  );
}

/** What was found of these kinds, and then what was not. With `onlyFound`, the second part is left out. */
export async function tellKinds(turn: Turn, kinds: Kind[], onlyFound: boolean = false): Promise<string> {
  const { findings, checks, outlook, note } = await diagnose(turn);
  const asked = findings.filter(({ kind }) => kinds.includes(kind));
  if (asked.length === 1 && asked[0].frames.length === asked[0].frame_count)
    rememberFrames(turn.message, asked[0].frames);
  const found = asked.map(tellFinding);
  if (onlyFound) return paragraphs(...found);
  if (!outlook && note && found.length === 0) return plain(note);
  const others = checks.filter(({ kind, verdict }) => kinds.includes(kind) && verdict !== "found");
  return paragraphs(
    ...found,
    ...others.map(
      ({ kind, verdict, summary }) =>
        `**${KIND_TITLES[kind]}: ${verdict === "clear" ? "no fault" : "cannot tell"}.** ${plain(summary)}`,
    ),
  );
}

export async function tellOutlook(turn: Turn): Promise<string> {
  const { outlook, note } = await diagnose(turn);
  return plain(outlook?.summary ?? note ?? "That is known once the lights have been stacked.");
}

const reviewSchema = z.object({ measured: z.record(z.string(), z.unknown()) });

export async function tellMeasures(turn: Turn, measures: Measure[]): Promise<string> {
  const { measured } = reviewSchema.parse((await callTool(turn, "review_picture", {})).data);
  const part = turn.message.parts.at(-1);
  const labels = measures.map((measure) => TARGETS[measure].label);
  if (part?.type === "tool" && part.card) part.card.rows = part.card.rows.filter(({ label }) => labels.includes(label));
  const told = measures.flatMap((measure) => {
    const value = measured[measure];
    if (typeof value !== "number") return [];
    const verdict = shortfall(measure, value) > 0 ? "misses" : "meets";
    return `${TARGETS[measure].label} measures **${showMeasure(measure, value)}**, which ${verdict} the target of ${showTarget(measure)}.`;
  });
  return told.join(" ");
}
