// A service as a model to ask, and as a list of models.
import { z } from "zod";
import { chatCompletionsModel } from "./chat-completions";
import { openClient } from "./connection";
import { explainFailure, ModelFailure } from "./failure";
import { type Model, replySchema } from "./model";
import type { Service } from "./providers";
import { redactAnswer, redactStream } from "./redact";
import { responsesModel } from "./responses";

const IDLE_MS = 120_000;
/** With no graphics card, a model reads a request for minutes before its first word. Node's fetch waits for 300 s. */
const LOCAL_IDLE_MS = 290_000;
const THIS_COMPUTER = ["localhost", "127.0.0.1", "[::1]"];
const LISTING_MS = 15_000;
const MOST_PAGES = 50;
const MOST_NAMED_MODELS = 8;

const FORMATS = { responses: responsesModel, chat_completions: chatCompletionsModel };

const listingSchema = z.object({
  data: z.array(z.object({ id: z.string() })).nullable(),
  has_more: z.boolean().nullish(),
});

async function offerModels(failure: ModelFailure, service: Service, signal: AbortSignal): Promise<ModelFailure> {
  const names = await listModels(service, signal).catch((): string[] => []);
  // A server that lists the model has refused it for another reason, which its own words give.
  if (names.length === 0 || names.includes(service.model)) {
    return new ModelFailure(failure.code, `${failure.fact} Check the model's name and the base URL.`);
  }
  const rest = names.length - MOST_NAMED_MODELS;
  const list = names.slice(0, MOST_NAMED_MODELS).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
  return new ModelFailure(failure.code, `${failure.fact} It lists ${list}.`, "Choose one in Settings.", names);
}

function patienceWith({ url }: Service): number {
  return THIS_COMPUTER.includes(new URL(url).hostname) ? LOCAL_IDLE_MS : IDLE_MS;
}

export function openModel(service: Service, idleMs: number = patienceWith(service)): Model {
  const model = FORMATS[service.format]({
    client: openClient(service),
    model: service.model,
    idleMs,
    temperature: service.temperature,
  });
  const ask: Model = async (request, { signal, onText }) => {
    const text = redactStream(service.key, onText);
    try {
      const { reply, usage } = await model(request, { signal, onText: text.write });
      text.end();
      // JSON spells a key's quotes and backslashes its own way.
      const keyInJson = service.key && JSON.stringify(service.key).slice(1, -1);
      return { reply: replySchema.parse(JSON.parse(redactAnswer(JSON.stringify(reply), keyInJson))), usage };
    } catch (error) {
      const failure = explainFailure(error, service);
      throw failure.code === "unknown_model" ? await offerModels(failure, service, signal) : failure;
    }
  };
  return Object.assign(ask, { compact: service.compact });
}

export async function listModels(service: Service, signal?: AbortSignal): Promise<string[]> {
  const deadline = AbortSignal.timeout(LISTING_MS);
  const options = { signal: AbortSignal.any(signal ? [signal, deadline] : [deadline]), maxRetries: 0 };
  const { host, origin } = new URL(service.url);
  const address = new URL(service.listing ? origin + service.listing : `${service.url}/models`);
  const ids: string[] = [];
  for (let page = 0; page < MOST_PAGES; page++) {
    const answer = await openClient(service)
      .get(address.href, options)
      .catch((error: unknown) => (deadline.aborted ? undefined : Promise.reject(explainFailure(error, service))));
    const listing = listingSchema.safeParse(answer).data;
    if (!listing) {
      throw new ModelFailure(
        "refused",
        `${host} sent no list of models. Check the base URL, or type the model's name.`,
      );
    }
    ids.push(...(listing.data ?? []).map(({ id }) => id));
    const last = ids.at(-1);
    if (!listing.has_more || !last || last === address.searchParams.get("after_id")) break;
    address.searchParams.set("after_id", last);
  }
  // Gemini lists "models/NAME" and is asked for "NAME".
  const names = ids.map((id) => redactAnswer(id, service.key).replace(/^models\//, ""));
  return [...new Set(names)].sort();
}
