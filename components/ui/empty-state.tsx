import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

type Props = { icon: LucideIcon; title: string; message: string; children?: ReactNode };

export function EmptyState({ icon: Icon, title, message, children }: Props): ReactNode {
  return (
    <div className="flex flex-1 flex-col items-center justify-center p-6 text-center">
      <span className="mb-4 grid size-11 place-items-center rounded-full border bg-card text-accent">
        <Icon aria-hidden className="size-5" strokeWidth={1.5} />
      </span>
      <h2 className="text-base font-medium">{title}</h2>
      <p className="mt-1 max-w-sm text-pretty text-muted wrap-anywhere">{message}</p>
      {children && <div className="mt-5 flex flex-wrap justify-center gap-2">{children}</div>}
    </div>
  );
}
