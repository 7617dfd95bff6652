"use client";

import type { ReactNode } from "react";
import { fetchSettings } from "../../lib/client/settings-api";
import { useLoad } from "../../lib/client/use-load";
import { FailurePage } from "../project/failure-page";
import { AppHeader } from "../ui/app-header";
import { Loading } from "../ui/spinner";
import { SettingsForm } from "./settings-form";

export function SettingsScreen(): ReactNode {
  const { value: view, error, reload } = useLoad(fetchSettings);
  if (error) return <FailurePage title="The settings could not be read" message={error} onRetry={reload} />;
  return (
    <div className="flex min-h-dvh flex-col">
      <AppHeader />
      <main className="mx-auto w-full max-w-3xl px-4 py-6 sm:px-8">
        <h1 className="text-2xl font-semibold tracking-tight">Settings</h1>
        <p className="mt-1 mb-4 text-muted">Choose who answers in the chat. Processing never needs a model.</p>
        {view ? <SettingsForm initial={view} /> : <Loading>Loading the settings…</Loading>}
      </main>
    </div>
  );
}
