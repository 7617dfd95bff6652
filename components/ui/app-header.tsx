import { Settings, Sparkle } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { NightToggle } from "./night-toggle";

export function AppHeader({ children }: { children?: ReactNode }): ReactNode {
  return (
    <header className="flex h-11 shrink-0 items-center gap-3 border-b px-3">
      <Link href="/" aria-label="Noxara: all projects" className="flex items-center gap-2 rounded font-semibold">
        <Sparkle aria-hidden className="size-4 fill-current text-accent" strokeWidth={1} />
        Noxara
      </Link>
      <div className="flex min-w-0 flex-1 items-center gap-3">{children}</div>
      <NightToggle />
      <Link
        href="/settings"
        className="flex shrink-0 items-center gap-1.5 rounded text-xs text-muted transition-colors hover:text-ink"
      >
        <Settings aria-hidden className="size-3.5" />
        Settings
      </Link>
    </header>
  );
}
