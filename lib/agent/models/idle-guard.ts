import { ModelFailure, SEND_AGAIN } from "./failure";

/** Far more than any answer with its reasoning takes. Ollama ignores a limit on output, so it is kept here. */
const MOST_EVENTS = 50_000;

export function endlessAnswer(): ModelFailure {
  return new ModelFailure("loop", "The model kept writing without end, so it was stopped.", SEND_AGAIN);
}

/** The client's own timeout ends when the headers arrive, and an abort can end its stream without an error. */
export async function* guardStream<Event>(
  open: (signal: AbortSignal) => PromiseLike<AsyncIterable<Event>>,
  signal: AbortSignal,
  idleMs: number,
): AsyncGenerator<Event> {
  const idle = new AbortController();
  const either = AbortSignal.any([signal, idle.signal]);
  const message = `The model sent nothing for ${Math.ceil(idleMs / 1000)} s.`;
  const timer = setTimeout(() => idle.abort(new ModelFailure("stalled", message, SEND_AGAIN)), idleMs);
  let count = 0;
  try {
    for await (const event of await open(either)) {
      if (++count > MOST_EVENTS) throw endlessAnswer();
      timer.refresh();
      yield event;
    }
  } catch (error) {
    if (!either.aborted) throw error;
  } finally {
    clearTimeout(timer);
  }
  either.throwIfAborted();
}
