"use client";

import type { ReactNode } from "react";
import { FailurePage } from "../components/project/failure-page";

export default function ErrorPage({ error, reset }: { error: Error; reset: () => void }): ReactNode {
  return <FailurePage title="This page could not be shown" message={error.message} onRetry={reset} />;
}
