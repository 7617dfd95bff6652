import { ChevronRight } from "lucide-react";
import { Collapsible } from "radix-ui";
import type { ReactNode } from "react";

/** One line that expands. */
export function Disclosure({ summary, children }: { summary: ReactNode; children: ReactNode }): ReactNode {
  return (
    <Collapsible.Root className="text-xs">
      <Collapsible.Trigger className="group flex min-h-6 w-full items-center gap-1.5 rounded text-left text-muted hover:text-ink">
        {summary}
        <ChevronRight
          aria-hidden
          className="size-3 shrink-0 text-faint transition-transform group-aria-expanded:rotate-90"
        />
      </Collapsible.Trigger>
      <Collapsible.Content className="space-y-2 py-1">{children}</Collapsible.Content>
    </Collapsible.Root>
  );
}
