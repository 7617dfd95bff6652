import clsx from "clsx";
import type { ReactNode } from "react";
import { fileName, formatCount, formatMeasurement } from "../../lib/client/format";
import { type Finding, KIND_TITLES } from "../../lib/diagnosis/schema";
import { Button } from "../ui/button";
import { Disclosure } from "../ui/disclosure";

/** `onMark` is absent for a fault that all frames have. */
type Props = { finding: Finding; isMarked: boolean; onMark?: () => void };

export function FindingCard({ finding, isMarked, onMark }: Props): ReactNode {
  const { kind, summary, cost, advice, evidence, frames } = finding;
  const figures = Object.entries(evidence).flatMap(([name, value]) =>
    value === null ? [] : formatMeasurement(name, value),
  );
  return (
    <article
      aria-label={KIND_TITLES[kind]}
      className={clsx("space-y-1.5 rounded-lg border bg-card px-3 py-2 wrap-anywhere", isMarked && "border-warning/60")}
    >
      <div className="flex min-h-7 items-center justify-between gap-2">
        <h3 className="font-medium text-warning">{KIND_TITLES[kind]}</h3>
        {onMark && (
          <Button variant="ghost" size="small" onClick={onMark}>
            {isMarked ? "Clear the marks" : "Mark in the plots"}
          </Button>
        )}
      </div>
      <p>{summary}</p>
      <p className="text-xs text-muted">{cost}</p>
      <p className="text-xs text-muted">
        <span className="font-medium text-ink">Next time: </span>
        {advice}
      </p>
      <Disclosure summary={`Evidence and ${formatCount(frames.length, "frame")}`}>
        <dl className="grid grid-cols-[auto_1fr] gap-x-3 tabular-nums">
          {figures.map(({ label, text }) => (
            <div key={label} className="contents">
              <dt className="text-faint">{label}</dt>
              <dd>{text}</dd>
            </div>
          ))}
        </dl>
        <p className="text-muted">{frames.map(fileName).join(", ")}</p>
      </Disclosure>
    </article>
  );
}
