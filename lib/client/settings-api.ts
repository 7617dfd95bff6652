import {
  type ConnectionReport,
  FIELD_LABELS,
  type LocalServer,
  type SettingsDraft,
  type SettingsView,
  settingsDraftSchema,
} from "../agent/models/schema";
import { VOICE_LABELS, type VoiceDraft, type VoiceView } from "../agent/voice/schema";
import { requestJson } from "./http";

/** The server would name a faulty field as its API does, so the draft is checked here, under the page's labels. */
async function postDraft<Answer>(
  path: string,
  body: Partial<SettingsDraft>,
  signal?: AbortSignal,
  labels: Record<PropertyKey, string | undefined> = FIELD_LABELS,
): Promise<Answer> {
  const faults = settingsDraftSchema
    .safeParse(body)
    .error?.issues.map(({ path: [field], message }) => `${labels[field] ?? "Settings"}: ${message}.`);
  if (faults) throw new Error(faults.join("\n"));
  return requestJson(path, { body, signal });
}

export function fetchSettings(): Promise<SettingsView> {
  return requestJson("/settings");
}

export function postSettings(body: SettingsDraft): Promise<SettingsView> {
  return postDraft("/settings", body);
}

export async function fetchModelNames(body: SettingsDraft, signal?: AbortSignal): Promise<string[]> {
  return (await postDraft<{ models: string[] }>("/settings/models", body, signal)).models;
}

export function postConnectionTest(body: SettingsDraft, signal?: AbortSignal): Promise<ConnectionReport> {
  return postDraft("/settings/test", body, signal);
}

export async function findLocalServers(): Promise<LocalServer[]> {
  return (await requestJson<{ servers: LocalServer[] }>("/settings/local", { body: {} })).servers;
}

export function fetchVoice(): Promise<VoiceView> {
  return requestJson("/settings/voice");
}

export function postVoice(body: VoiceDraft): Promise<VoiceView> {
  return postDraft("/settings/voice", body, undefined, VOICE_LABELS);
}
