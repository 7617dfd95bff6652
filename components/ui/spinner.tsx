import { LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";

export function Spinner(): ReactNode {
  return <LoaderCircle aria-hidden className="size-3.5 shrink-0 motion-safe:animate-spin" />;
}

/** Fills a view that is waiting for its content. */
export function Loading({ children }: { children: ReactNode }): ReactNode {
  return (
    <div role="status" className="flex flex-1 items-center justify-center gap-2 p-8 text-faint">
      <Spinner />
      {children}
    </div>
  );
}
