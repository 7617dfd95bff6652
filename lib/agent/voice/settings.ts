// The speech-to-text server that the user chose. Nothing stands in for it: not the chat's provider, nor the environment.
import { NoxaraError } from "../../errors";
import type { Service } from "../models/providers";
import { loadMendableSettings, loadSettings, storeSettings } from "../models/settings";
import { NO_TRANSCRIBER, type VoiceDraft, type VoiceView } from "./schema";

function endpointOf(typed: string): string {
  const { origin, pathname } = new URL(typed);
  return origin + (pathname.replace(/\/+$/, "").replace(/\/audio\/transcriptions$/, "") || "/v1");
}

/** Settings that cannot be read count as none here, since the model's form above says what is wrong with them. */
export async function viewVoice(): Promise<VoiceView> {
  const voice = (await loadSettings().catch(() => undefined))?.voice;
  return { base_url: voice?.url ?? "", model: voice?.model ?? "", has_key: Boolean(voice?.key) };
}

/** A saved key stays only while the address does. */
export async function saveVoice({ base_url, model, key }: VoiceDraft): Promise<void> {
  const { voice: before, ...settings } = await loadMendableSettings();
  if (!base_url) return storeSettings(settings);
  if (!model) throw new NoxaraError("invalid", "No speech model is named. Type its name, such as whisper-1.");
  const url = endpointOf(base_url);
  const kept = key ?? (before?.url === url ? before.key : undefined);
  await storeSettings({ ...settings, voice: { url, model, key: kept || undefined } });
}

export async function voiceService(): Promise<Service> {
  const { voice } = await loadSettings();
  if (!voice) throw new NoxaraError("invalid", NO_TRANSCRIBER);
  return { ...voice, format: "chat_completions", keyName: "the speech server's key in Settings" };
}
