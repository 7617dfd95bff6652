import clsx from "clsx";
import { CircleCheck, CircleHelp } from "lucide-react";
import type { ReactNode } from "react";
import { type Check, KIND_TITLES } from "../../lib/diagnosis/schema";

const GROUPS = [
  { verdict: "clear", title: "Checked and clear", Icon: CircleCheck, tone: "text-good" },
  { verdict: "unknown", title: "Cannot tell", Icon: CircleHelp, tone: "text-faint" },
];

/** The checks that found nothing. */
export function CheckList({ checks }: { checks: Check[] }): ReactNode {
  return GROUPS.filter((group) => checks.some(({ verdict }) => verdict === group.verdict)).map(
    ({ verdict, title, Icon, tone }) => (
      <div key={verdict} className="space-y-2 pt-1">
        <h2 className="eyebrow">{title}</h2>
        <ul className="space-y-1.5 text-xs">
          {checks
            .filter((check) => check.verdict === verdict)
            .map(({ kind, summary }) => (
              <li key={kind} className="flex gap-2">
                <Icon aria-hidden className={clsx("mt-px size-3.5 shrink-0", tone)} />
                <p className="min-w-0 text-muted wrap-anywhere">
                  <span className="font-medium text-ink">{KIND_TITLES[kind]}. </span>
                  {summary}
                </p>
              </li>
            ))}
        </ul>
      </div>
    ),
  );
}
