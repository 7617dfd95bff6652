import type { ReactNode } from "react";

export function Caption({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="flex min-h-9 shrink-0 items-center gap-3 border-t bg-panel px-3 py-1 text-xs text-muted">
      {children}
    </div>
  );
}
