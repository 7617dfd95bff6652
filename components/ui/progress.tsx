import { Progress as Primitive } from "radix-ui";
import type { ReactNode } from "react";

/** `fraction` runs from 0 to 1. */
export function Progress({ label, fraction }: { label: string; fraction: number }): ReactNode {
  const percent = Math.round(100 * Math.min(1, Math.max(0, fraction)));
  return (
    <Primitive.Root aria-label={label} value={percent} className="h-1 overflow-hidden rounded-full bg-line-strong">
      <Primitive.Indicator className="h-full bg-accent transition-[width]" style={{ width: `${percent}%` }} />
    </Primitive.Root>
  );
}
