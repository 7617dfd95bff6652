import { useEffect, useRef, useState } from "react";
import { messageOf } from "../../errors";
import { requestJson } from "../http";
import { fetchVoice } from "../settings-api";
import { NOTHING_HEARD, record } from "./microphone";
import { hush } from "./read-aloud";

type State = { phase: "idle" | "not_set_up" | "opening" | "listening" | "transcribing"; error?: string };
export type Dictation = State & { start: () => void; finish: () => void; cancel: () => void };

/** One recording at a time. Leaving the page discards it. */
export function useDictation(onText: (text: string) => void): Dictation {
  const [state, setState] = useState<State>({ phase: "idle" });
  const running = useRef<{ finish: AbortController; cancel: AbortController }>(undefined);
  useEffect(() => () => running.current?.cancel.abort(), []);

  async function dictate(finished: AbortSignal, signal: AbortSignal): Promise<State> {
    // The microphone is not opened while there is nowhere to send its sound.
    if (!(await fetchVoice()).base_url) return { phase: "not_set_up" };
    signal.throwIfAborted();
    hush();
    const body = await record(AbortSignal.any([finished, signal]), () => setState({ phase: "listening" }));
    signal.throwIfAborted();
    setState({ phase: "transcribing" });
    const { text } = await requestJson<{ text: string }>("/transcriptions", { body, signal });
    if (!text) throw new Error(NOTHING_HEARD);
    onText(text);
    return { phase: "idle" };
  }

  async function start(): Promise<void> {
    const controls = { finish: new AbortController(), cancel: new AbortController() };
    const { signal } = controls.cancel;
    running.current = controls;
    setState({ phase: "opening" });
    const end = await dictate(controls.finish.signal, signal).catch(
      (error): State => ({ phase: "idle", error: messageOf(error) }),
    );
    if (!signal.aborted) setState(end);
  }

  function cancel(): void {
    running.current?.cancel.abort();
    setState({ phase: "idle" });
  }

  return { ...state, start: () => void start(), finish: () => running.current?.finish.abort(), cancel };
}
