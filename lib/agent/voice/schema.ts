// The voice settings, as the page sends and sees them. Browser code imports this file.
import type { z } from "zod";
import { settingsDraftSchema } from "../models/schema";

/** With no base URL, voice is off. */
export const voiceDraftSchema = settingsDraftSchema.pick({ base_url: true, model: true, key: true });
export type VoiceDraft = z.infer<typeof voiceDraftSchema>;

export type VoiceView = { base_url: string; model: string; has_key: boolean };

export const VOICE_LABELS = { base_url: "Speech server", model: "Speech model", key: "Speech key" } as const;

export const NO_TRANSCRIBER =
  "To speak your messages, enter a speech-to-text server, such as a local Whisper, in Settings.";

/** What Whisper works at. A minute of it is under 2 MB. */
export const SAMPLE_RATE_HZ = 16_000;
export const LONGEST_RECORDING_SECONDS = 60;
