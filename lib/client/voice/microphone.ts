import { LONGEST_RECORDING_SECONDS, SAMPLE_RATE_HZ } from "../../agent/voice/schema";
import { encodeWave } from "./wave";

/** Whisper makes up words for silence, so a recording that never passes this share of full scale is not sent. */
const QUIETEST_SPEECH = 0.01;

export const NOTHING_HEARD = "Nothing was heard. Check the microphone, and speak once the button turns red.";

const REFUSALS: Record<string, string> = {
  NotAllowedError: "The browser may not use the microphone. Allow it for this site, and try again.",
  NotFoundError: "No microphone was found. Connect one, and try again.",
};

async function openMicrophone(): Promise<MediaStream> {
  if (!navigator.mediaDevices) {
    throw new Error("Browsers give the microphone only to a page at localhost or over https.");
  }
  return navigator.mediaDevices.getUserMedia({ audio: { channelCount: 1 } }).catch((error: Error) => {
    throw new Error(REFUSALS[error.name] ?? `The microphone could not be opened (${error.message}).`);
  });
}

async function toWave(recording: Blob): Promise<Blob> {
  const decoder = new OfflineAudioContext(1, 1, SAMPLE_RATE_HZ);
  // A recording that ends at once has nothing to decode.
  const audio = await decoder.decodeAudioData(await recording.arrayBuffer()).catch(() => undefined);
  const samples = audio?.getChannelData(0);
  if (!samples?.some((sample) => Math.abs(sample) > QUIETEST_SPEECH)) throw new Error(NOTHING_HEARD);
  return encodeWave(samples, SAMPLE_RATE_HZ);
}

/** Records until `until` fires or the time is up, and then lets the microphone go. */
export async function record(until: AbortSignal, onStart: () => void): Promise<Blob> {
  const stream = await openMicrophone();
  const pieces: Blob[] = [];
  try {
    const end = AbortSignal.any([until, AbortSignal.timeout(LONGEST_RECORDING_SECONDS * 1000)]);
    end.throwIfAborted();
    const recorder = new MediaRecorder(stream);
    recorder.ondataavailable = ({ data }) => pieces.push(data);
    end.addEventListener("abort", () => recorder.stop());
    recorder.start();
    onStart();
    await new Promise((resolve) => recorder.addEventListener("stop", resolve));
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
  return toWave(new Blob(pieces));
}
