// Turns a recording into text. The audio is held in memory for this one request.
import { toFile } from "openai";
import { z } from "zod";
import { NoxaraError } from "../../errors";
import { openClient } from "../models/connection";
import { explainFailure } from "../models/failure";
import { redactAnswer } from "../models/redact";
import { voiceService } from "./settings";

/** A local Whisper may have to load first. */
const TRANSCRIPTION_MS = 120_000;

const answerSchema = z.object({ text: z.string() });

function isWave(audio: Buffer): boolean {
  return audio.toString("latin1", 0, 4) === "RIFF" && audio.toString("latin1", 8, 12) === "WAVE";
}

export async function transcribe(audio: Buffer, signal: AbortSignal): Promise<string> {
  const service = await voiceService();
  if (!isWave(audio)) throw new NoxaraError("invalid", "The recording is not a WAV file.");
  const { host } = new URL(service.url);
  const file = await toFile(audio, "speech.wav", { type: "audio/wav" });
  const deadline = AbortSignal.timeout(TRANSCRIPTION_MS);
  const options = { signal: AbortSignal.any([signal, deadline]), maxRetries: 0 };
  const answer: unknown = await openClient(service)
    .audio.transcriptions.create({ file, model: service.model }, options)
    .catch((error: unknown) => {
      const late = `${host} gave no answer within ${TRANSCRIPTION_MS / 1000} s.`;
      throw new NoxaraError("invalid", deadline.aborted ? late : explainFailure(error, service).fact);
    });
  const text = answerSchema.safeParse(answer).data?.text;
  if (text === undefined)
    throw new NoxaraError("invalid", `${host} sent no text. Check the speech server in Settings.`);
  return redactAnswer(text, service.key).trim();
}
