import { APIConnectionError, APIError } from "openai";
import { messageOf } from "../../errors";
import { shorten } from "../wording";

const LONGEST_DETAIL = 300;

type FailureCode = "bad_key" | "rate_limit" | "unreachable" | "refused" | "stalled" | "cut" | "empty" | "loop";

/** Why a model gave no answer, in words for the user. */
export class ModelFailure extends Error {
  constructor(
    readonly code: FailureCode,
    message: string,
  ) {
    super(message);
  }
}

export function cutShort(reason: string = "the connection closed"): ModelFailure {
  return new ModelFailure("cut", `The model's answer broke off (${reason}). Send your message again.`);
}

export function explainFailure(error: unknown, service: { url: string; keyName: string; key?: string }): ModelFailure {
  if (error instanceof ModelFailure) return error;
  const { host } = new URL(service.url);
  if (error instanceof APIConnectionError) {
    return new ModelFailure("unreachable", `${host} could not be reached. Check its address and that it is running.`);
  }
  // Services quote the request in their errors, and the chat is stored in the project.
  const said = service.key ? messageOf(error).replaceAll(service.key, "[key]") : messageOf(error);
  const detail = shorten(said, LONGEST_DETAIL);
  if (!(error instanceof APIError)) return cutShort(detail);
  if (error.status === 401) return new ModelFailure("bad_key", `${host} refused the key. Check ${service.keyName}.`);
  if (error.status === 429) {
    return new ModelFailure("rate_limit", `${host} is limiting requests (${detail}). Wait a little and try again.`);
  }
  return new ModelFailure("refused", `${host} answered with an error: ${detail}`);
}
