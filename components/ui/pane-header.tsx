import type { ReactNode } from "react";

/** The bar across the top of a pane: its title on the left, its controls on the right or, short of room, below. */
export function PaneHeader({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="flex min-h-12 shrink-0 flex-wrap items-center gap-x-2 gap-y-1 border-b bg-panel px-3 py-1.5">
      <h2 title={title} className="min-w-0 truncate font-medium">
        {title}
      </h2>
      {children}
    </div>
  );
}
