import clsx from "clsx";
import { CircleAlert, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { TONES } from "./badge";

/** Renders nothing without a message. */
export function Notice({ severity, children }: { severity: "error" | "warning"; children: ReactNode }): ReactNode {
  if (!children) return null;
  const isError = severity === "error";
  const Icon = isError ? CircleAlert : TriangleAlert;
  return (
    <div
      role={isError ? "alert" : "note"}
      className={clsx("flex gap-2 rounded-md px-2.5 py-2 text-left text-xs", isError ? TONES.danger : TONES.warning)}
    >
      <Icon aria-hidden className="mt-px size-3.5 shrink-0" />
      <div className="min-w-0 whitespace-pre-line wrap-anywhere">{children}</div>
    </div>
  );
}
