import type { ReactNode } from "react";

/** The bar across the top of a pane: its title on the left, its controls on the right. */
export function PaneHeader({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="flex h-12 shrink-0 items-center gap-2 border-b bg-panel px-3">
      <h2 className="min-w-0 truncate font-medium">{title}</h2>
      {children}
    </div>
  );
}
