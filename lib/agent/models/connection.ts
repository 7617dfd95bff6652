// The one place from which requests, and so keys, leave for a model service.
import OpenAI from "openai";
import { parseArguments } from "./model";
import type { Service } from "./providers";

/** The SDK would sleep for as long as a Retry-After asks, and no abort wakes it. */
const LONGEST_RETRY_PAUSE_SECONDS = 5;

/** The SDK finds a message only under `error`. Gemini puts that in a list, and servers built on FastAPI say `detail`. */
async function withPlainError(response: Response): Promise<Response> {
  if (response.status < 400) return response;
  const { status, headers } = response;
  const text = await response.text();
  const body = parseArguments(text.trim().replace(/^\[(.*)\]$/s, "$1"));
  const error = body?.error ?? body?.detail ?? body?.message;
  const plain = { error: typeof error === "string" ? { message: error } : error };
  return new Response(error ? JSON.stringify(plain) : text, { status, headers });
}

function withoutLongPause(response: Response): Response {
  const { headers, status, body } = response;
  const seconds = Number(headers.get("retry-after-ms")) / 1000 || Number(headers.get("retry-after"));
  if (response.ok || seconds <= LONGEST_RETRY_PAUSE_SECONDS) return response;
  return new Response(body, { status, headers: { "x-should-retry": "false" } });
}

export function openClient({ url, key, keyHeader, headers: extra }: Service): OpenAI {
  // These replace the SDK's headers, some of which it takes from OPENAI_ variables whatever the address.
  const headers = {
    accept: "application/json",
    ...extra,
    ...(key && { authorization: `Bearer ${key}` }),
    ...(key && keyHeader && { [keyHeader]: key }),
  };
  return new OpenAI({
    baseURL: url,
    apiKey: "unused",
    logLevel: "off",
    async fetch(address, init) {
      // A form brings its own type, which names its boundary.
      const typed = typeof init?.body === "string" ? { ...headers, "content-type": "application/json" } : headers;
      const response = await fetch(address, { ...init, headers: typed, redirect: "manual" });
      return withoutLongPause(await withPlainError(response));
    },
  });
}
