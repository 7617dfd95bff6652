import { STATUS_CODES } from "node:http";
import { APIConnectionError, APIError } from "openai";
import { z } from "zod";
import { messageOf } from "../../errors";
import { shorten } from "../wording";
import { parseArguments } from "./model";
import type { Service } from "./providers";
import { redactError } from "./redact";

const LONGEST_DETAIL = 300;
const WEB_PAGE = /<(!doctype|\?xml|html|head|body|title|h1|center)\b|^\s*<\w+[^>]*>/i;
/** OpenAI, Anthropic, Gemini, Azure, OpenRouter, Ollama and LM Studio each have their own words for it. */
const UNKNOWN_MODEL =
  /\b(model|deployment).{0,120}(not found|not exist|not a valid|end.of.life|retired)|(no such|unknown|invalid) model|not a valid model|^model: \S+$/i;
const OVERLONG = /context (length|size|window)|prompt (is too long|has \d+ tokens)/i;

const relayedSchema = z.object({ metadata: z.object({ raw: z.unknown() }) });
const causeSchema = z.object({ error: z.object({ message: z.string() }) });

export const SEND_AGAIN = "Send your message again.";

type FailureCode =
  | "bad_key"
  | "rate_limit"
  | "unreachable"
  | "refused"
  | "unknown_model"
  | "stalled"
  | "cut"
  | "empty"
  | "loop"
  | "too_long";

/** Why a model gave no answer, in words for the user. */
export class ModelFailure extends Error {
  override readonly name = "ModelFailure";

  constructor(
    readonly code: FailureCode,
    /** What happened, in words that hold wherever they are shown. */
    readonly fact: string,
    /** The way out for someone who is in the chat. */
    readonly chatAdvice?: string,
    /** What the server lists in place of a model that it does not know. */
    readonly offered?: string[],
  ) {
    super(chatAdvice ? `${fact} ${chatAdvice}` : fact);
  }
}

export function cutShort(reason: string = "the connection closed"): ModelFailure {
  return new ModelFailure("cut", `The model's answer broke off (${reason}).`, SEND_AGAIN);
}

/** What a server said with an error. A web page, as from a proxy or a wrong address, is named and not quoted. */
function detailOf(text: string, status: number): string {
  const named = `HTTP ${status} ${STATUS_CODES[status] ?? ""}`.trim();
  if (WEB_PAGE.test(text)) return `a web page, ${named}`;
  return text === "status code (no body)" ? named : shorten(text, LONGEST_DETAIL);
}

/** OpenRouter says only "Provider returned error", and keeps that provider's answer beside it. */
function relayedCause(error: unknown): string | undefined {
  const raw = error instanceof APIError ? relayedSchema.safeParse(error.error).data?.metadata.raw : undefined;
  if (!raw) return undefined;
  const text = typeof raw === "string" ? raw : JSON.stringify(raw);
  return causeSchema.safeParse(parseArguments(text)).data?.error.message ?? text;
}

/** The only way out of the client for an error, so that none carries the key. */
export function explainFailure(error: unknown, service: Service): ModelFailure {
  if (error instanceof ModelFailure)
    return new ModelFailure(error.code, redactError(error.fact, service.key), error.chatAdvice);
  const words = [messageOf(error), relayedCause(error)].filter(Boolean).join(": ");
  const said = redactError(words, service.key).replace(/^\d{3} /, "");
  const { host } = new URL(service.url);
  if (error instanceof APIConnectionError) {
    return new ModelFailure("unreachable", `${host} could not be reached. Check its address and that it is running.`);
  }
  if (error instanceof SyntaxError) return cutShort("the server sent something other than JSON");
  if (!(error instanceof APIError)) return cutShort();
  const { status = 0 } = error;
  const detail = detailOf(said, status);
  // Gemini answers a bad key with 400.
  if (status === 401 || (status === 400 && /api key not valid|valid api key/i.test(said))) {
    const problem = service.key ? "refused the key" : "asks for a key";
    return new ModelFailure("bad_key", `${host} ${problem}. Check ${service.keyName}.`);
  }
  if (status === 429) {
    return new ModelFailure("rate_limit", `${host} is limiting requests (${detail}). Wait a little and try again.`);
  }
  if (status >= 300 && status < 400) {
    const wayOut = "Give the final address as the base URL.";
    return new ModelFailure("refused", `${host} redirects elsewhere, and Noxara follows no redirect. ${wayOut}`);
  }
  if ([400, 404].includes(status) && !WEB_PAGE.test(said)) {
    if (OVERLONG.test(said)) {
      const wayOut = service.compact ? "" : ", or turn compact mode on in Settings";
      return new ModelFailure(
        "too_long",
        `${host} has no room for the request (${detail}). Give the model a longer context${wayOut}.`,
      );
    }
    if (UNKNOWN_MODEL.test(said)) {
      return new ModelFailure(
        "unknown_model",
        `${host} does not know the model ${JSON.stringify(service.model)} (${detail}).`,
      );
    }
  }
  const isMisdirected = status === 404 || (status < 500 && WEB_PAGE.test(said));
  const hint = isMisdirected ? " Check the model's name and the base URL." : "";
  return new ModelFailure("refused", `${host} answered with an error (${detail}).${hint}`);
}
