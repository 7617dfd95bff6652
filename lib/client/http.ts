import { EventSourceParserStream } from "eventsource-parser/stream";
import { z } from "zod";

export const API_ROOT = "/api/v1";

const failureSchema = z.object({ error: z.object({ code: z.string(), message: z.string() }) });

type RequestOptions = { method?: "POST" | "PUT" | "PATCH" | "DELETE"; body?: unknown; signal?: AbortSignal };

/** A request with a body is a POST, unless it names a method. A failure's message is fit to show. */
export async function send(path: string, { method = "POST", body, signal }: RequestOptions): Promise<Response> {
  const json = { method, headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  const post = body instanceof Blob ? { method, body } : json;
  const response = await fetch(API_ROOT + path, { signal, ...(body === undefined ? {} : post) }).catch((error) => {
    throw signal?.aborted ? error : new Error("Noxara's server does not answer. Check that it is still running.");
  });
  if (response.ok) return response;
  const failure = failureSchema.safeParse(await response.json().catch(() => null));
  throw new Error(failure.data?.error.message ?? `The server failed with status ${response.status}. See its log.`);
}

export async function requestJson<Answer>(path: string, options: RequestOptions = {}): Promise<Answer> {
  return (await send(path, options)).json();
}

/** The JSON events of a stream, until the server closes it. */
export async function* requestEvents<Event>(path: string, options: RequestOptions): AsyncGenerator<Event> {
  const { body } = await send(path, options);
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).pipeThrough(new EventSourceParserStream()).getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield JSON.parse(next.value.data);
}
