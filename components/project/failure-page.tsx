"use client";

import { CircleAlert } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { AppHeader } from "../ui/app-header";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";

type Props = { title: string; message: string; onRetry?: () => void; children?: ReactNode };

export function FailurePage({ title, message, onRetry, children }: Props): ReactNode {
  return (
    <div className="flex h-dvh flex-col">
      <AppHeader />
      <main className="flex flex-1 flex-col">
        <div className="mx-auto max-w-lg space-y-2 p-4 empty:hidden">{children}</div>
        <EmptyState icon={CircleAlert} title={title} message={message}>
          {onRetry && <Button onClick={onRetry}>Try again</Button>}
          <Button asChild variant="ghost">
            <Link href="/">All projects</Link>
          </Button>
        </EmptyState>
      </main>
    </div>
  );
}
