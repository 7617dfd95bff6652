import { messageOf } from "../errors";
import { streamStatus } from "./api";
import type { WorkflowStore } from "./workflow-store";

const RECONNECT_DELAY_MS = 1000;

/** Feeds the status stream into the store until `signal` aborts. Each connection starts with a snapshot. */
export async function followStatus(projectId: string, store: WorkflowStore, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      for await (const event of streamStatus(projectId, signal)) store.getState().receive(event);
    } catch (error) {
      if (signal.aborted) return;
      // A TypeError is the browser's word for a connection that broke, and its text differs in each browser.
      store.setState({ streamError: error instanceof TypeError ? "The connection was lost." : messageOf(error) });
    }
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_DELAY_MS));
  }
}

/**
 * Follows only while the tab shows: a browser opens six connections to a server, so idle tabs would starve the rest.
 * Returns the function that stops it.
 */
export function followStatusWhileVisible(projectId: string, store: WorkflowStore): () => void {
  let connection: AbortController | undefined;
  function update(): void {
    connection?.abort();
    if (document.hidden) return;
    connection = new AbortController();
    void followStatus(projectId, store, connection.signal);
  }
  update();
  document.addEventListener("visibilitychange", update);
  return () => {
    document.removeEventListener("visibilitychange", update);
    connection?.abort();
  };
}
