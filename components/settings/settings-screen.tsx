"use client";

import type { ReactNode } from "react";
import type { SettingsView } from "../../lib/agent/models/schema";
import type { VoiceView } from "../../lib/agent/voice/schema";
import { fetchSettings, fetchVoice } from "../../lib/client/settings-api";
import { useLoad } from "../../lib/client/use-load";
import { FailurePage } from "../project/failure-page";
import { AppHeader } from "../ui/app-header";
import { Loading } from "../ui/spinner";
import { SettingsForm } from "./settings-form";
import { VoiceForm } from "./voice-form";

const fetchBoth = (): Promise<[SettingsView, VoiceView]> => Promise.all([fetchSettings(), fetchVoice()]);

/** The browser looked for the link's target before the settings had loaded. */
function showIfLinked(heading: HTMLElement | null): void {
  if (location.hash === `#${heading?.id}`) heading?.scrollIntoView();
}

export function SettingsScreen(): ReactNode {
  const { value: [view, voice] = [], error, reload } = useLoad(fetchBoth);
  if (error) return <FailurePage title="The settings could not be read" message={error} onRetry={reload} />;
  return (
    <div className="flex min-h-dvh flex-col">
      <AppHeader />
      <main className="mx-auto w-full max-w-3xl px-4 py-6 sm:px-8">
        <h1 className="text-2xl font-semibold tracking-tight">Settings</h1>
        <p className="mt-1 mb-4 text-muted">Choose who answers in the chat. Processing never needs a model.</p>
        {view ? <SettingsForm initial={view} /> : <Loading>Loading the settings…</Loading>}
        {voice && (
          <>
            <h2 id="voice" ref={showIfLinked} className="mt-8 text-lg font-semibold tracking-tight">
              Voice
            </h2>
            <p className="mt-1 mb-4 text-muted">
              What you say goes to this server alone, such as a Whisper on this computer. Noxara keeps no recording.
            </p>
            <VoiceForm initial={voice} />
          </>
        )}
      </main>
    </div>
  );
}
