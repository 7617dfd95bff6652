import type { ConnectionReport, SettingsDraft, SettingsView } from "../agent/models/schema";
import { requestJson } from "./http";

export function fetchSettings(): Promise<SettingsView> {
  return requestJson("/settings");
}

export function postSettings(body: SettingsDraft): Promise<SettingsView> {
  return requestJson("/settings", { body });
}

export async function fetchModelNames(body: SettingsDraft): Promise<string[]> {
  return (await requestJson<{ models: string[] }>("/settings/models", { body })).models;
}

export function postConnectionTest(body: SettingsDraft): Promise<ConnectionReport> {
  return requestJson("/settings/test", { body });
}
