import clsx from "clsx";
import type { ReactNode } from "react";

export const TONES = {
  neutral: "bg-raised text-muted",
  accent: "bg-accent/12 text-accent",
  good: "bg-good/10 text-good",
  warning: "bg-warning/10 text-warning",
  danger: "bg-danger/10 text-danger",
};

export type Tone = keyof typeof TONES;

export function Badge({ tone = "neutral", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span
      className={clsx(
        "inline-flex max-w-full shrink-0 items-center gap-1 overflow-hidden rounded px-1.5 py-0.5 text-2xs font-medium whitespace-nowrap",
        TONES[tone],
      )}
    >
      {children}
    </span>
  );
}
