// The one place from which requests, and so keys, leave for a model service.
import OpenAI from "openai";
import { z } from "zod";
import { chatCompletionsModel } from "./chat-completions";
import { explainFailure, ModelFailure } from "./failure";
import { type Model, replySchema } from "./model";
import type { Service } from "./providers";
import { redactAnswer, redactStream } from "./redact";
import { responsesModel } from "./responses";

/** A local model can take this long to load before its first word. */
const IDLE_MS = 120_000;
const LISTING_MS = 15_000;
/** The SDK would sleep for as long as a Retry-After asks, and no abort wakes it. */
const LONGEST_RETRY_PAUSE_SECONDS = 5;

const FORMATS = { responses: responsesModel, chat_completions: chatCompletionsModel };

const listingSchema = z.object({ data: z.array(z.object({ id: z.string() })).nullable() });

function withoutLongPause(response: Response): Response {
  const { headers, status, body } = response;
  const seconds = Number(headers.get("retry-after-ms")) / 1000 || Number(headers.get("retry-after"));
  if (response.ok || seconds <= LONGEST_RETRY_PAUSE_SECONDS) return response;
  return new Response(body, { status, headers: { "x-should-retry": "false" } });
}

function openClient({ url, key, keyHeader, headers: extra }: Service): OpenAI {
  // These replace the SDK's headers, some of which it takes from OPENAI_ variables whatever the address.
  const headers = {
    accept: "application/json",
    "content-type": "application/json",
    ...extra,
    ...(key && { authorization: `Bearer ${key}` }),
    ...(key && keyHeader && { [keyHeader]: key }),
  };
  return new OpenAI({
    baseURL: url,
    apiKey: "unused",
    logLevel: "off",
    fetch: async (address, init) => withoutLongPause(await fetch(address, { ...init, headers, redirect: "manual" })),
  });
}

export function openModel(service: Service, idleMs: number = IDLE_MS): Model {
  const model = FORMATS[service.format]({ client: openClient(service), model: service.model, idleMs });
  const ask: Model = async (request, { signal, onText }) => {
    const text = redactStream(service.key, onText);
    try {
      const { reply, usage } = await model(request, { signal, onText: text.write });
      text.end();
      // JSON spells a key's quotes and backslashes its own way.
      const keyInJson = service.key && JSON.stringify(service.key).slice(1, -1);
      return { reply: replySchema.parse(JSON.parse(redactAnswer(JSON.stringify(reply), keyInJson))), usage };
    } catch (error) {
      throw explainFailure(error, service);
    }
  };
  return Object.assign(ask, { compact: service.compact });
}

export async function listModels(service: Service, signal?: AbortSignal): Promise<string[]> {
  const deadline = AbortSignal.timeout(LISTING_MS);
  const answer = await openClient(service)
    .get("/models", { signal: AbortSignal.any(signal ? [signal, deadline] : [deadline]), maxRetries: 0 })
    .catch((error: unknown) => (deadline.aborted ? undefined : Promise.reject(explainFailure(error, service))));
  const listing = listingSchema.safeParse(answer).data;
  if (!listing) {
    const wayOut = "Check the base URL, or type the model's name.";
    throw new ModelFailure("refused", `${new URL(service.url).host} sent no list of models. ${wayOut}`);
  }
  // Gemini lists "models/NAME" and is asked for "NAME".
  const names = (listing.data ?? []).map(({ id }) => redactAnswer(id, service.key).replace(/^models\//, ""));
  return [...new Set(names)].sort();
}
