// What one check says of one part of a project, and how the parts' verdicts become the project's.
import { sum } from "../imaging/statistics";
import type { Check, Finding, Kind } from "./schema";

/** `loss` is roughly the share of the part's worth that the fault took. It only puts the findings in order. */
export type Fault = Omit<Finding, "kind"> & { verdict: "found"; loss: number };
export type Verdict = Fault | { verdict: "clear" | "unknown"; summary: string };

/** A session or a stack. `label` tells it from the others, and is empty where there are none. */
export type Part = { label: string; lights: number; verdicts: Partial<Record<Kind, Verdict>> };

export function found(fault: Omit<Fault, "verdict">): Fault {
  return { verdict: "found", ...fault };
}

export function clear(summary: string): Verdict {
  return { verdict: "clear", summary };
}

export function unknown(summary: string): Verdict {
  return { verdict: "unknown", summary };
}

export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

export function listed(words: string[]): string {
  return new Intl.ListFormat("en-GB").format(words);
}

export function joinLabels(...labels: string[]): string {
  return labels.filter(Boolean).join(" ");
}

function labelled(label: string, summary: string): string {
  return label ? `${label}: ${summary}` : summary;
}

/** A fault is told as it shows in the part that it cost most. Without one, the largest part that could be judged speaks. */
export function sumUp(kind: Kind, parts: Part[]): { check: Check; finding?: Finding; loss: number } {
  const judged = parts.flatMap(({ label, lights, verdicts }) =>
    verdicts[kind] ? { label, lights, ...verdicts[kind] } : [],
  );
  const faults = judged
    .filter((part) => part.verdict === "found")
    .sort((a, b) => b.loss * b.lights - a.loss * a.lights);
  if (faults.length === 0) {
    const largestFirst = judged.toSorted((a, b) => b.lights - a.lights);
    const { verdict, label, summary } = largestFirst.find((part) => part.verdict === "clear") ?? largestFirst[0];
    const isCommon = judged.every((part) => part.summary === summary);
    return { check: { kind, verdict, summary: labelled(isCommon ? "" : label, summary) }, loss: 0 };
  }
  const [{ label, evidence, cost, advice, ...worst }, ...others] = faults;
  const elsewhere = others.length > 0 ? ` It also shows in ${listed(others.map((other) => other.label))}.` : "";
  const summary = labelled(label, worst.summary) + elsewhere;
  const frames = [...new Set(faults.flatMap((fault) => fault.frames))];
  return {
    check: { kind, verdict: "found", summary },
    finding: { kind, summary, evidence, cost, advice, frames },
    loss: sum(faults.map(({ loss, lights }) => loss * lights)),
  };
}
