import {
  type ConnectionReport,
  FIELD_LABELS,
  type SettingsDraft,
  type SettingsView,
  settingsDraftSchema,
} from "../agent/models/schema";
import { requestJson } from "./http";

/** The server would name a faulty field as its API does, so the draft is checked here, under the page's labels. */
async function postDraft<Answer>(path: string, body: SettingsDraft, signal?: AbortSignal): Promise<Answer> {
  const labels: Record<PropertyKey, string | undefined> = FIELD_LABELS;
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
