import { ModelFailure } from "./failure";

/** The client's own timeout ends when the headers arrive, and an abort can end its stream without an error. */
export async function* guardStream<Event>(
  open: (signal: AbortSignal) => PromiseLike<AsyncIterable<Event>>,
  signal: AbortSignal,
  idleMs: number,
): AsyncGenerator<Event> {
  const idle = new AbortController();
  const either = AbortSignal.any([signal, idle.signal]);
  const message = `The model sent nothing for ${Math.ceil(idleMs / 1000)} s. Send your message again.`;
  const timer = setTimeout(() => idle.abort(new ModelFailure("stalled", message)), idleMs);
  try {
    for await (const event of await open(either)) {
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
