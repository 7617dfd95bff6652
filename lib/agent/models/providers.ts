import OpenAI from "openai";
import { z } from "zod";
import { NoxaraError } from "../../errors";
import { packagePath } from "../../paths";
import { readYamlFile } from "../../yaml-file";
import { chatCompletionsModel } from "./chat-completions";
import { explainFailure } from "./failure";
import type { Model } from "./model";
import { responsesModel } from "./responses";

/** A local model can take this long to load before its first word. */
const IDLE_MS = 120_000;

const FORMATS = { responses: responsesModel, chat_completions: chatCompletionsModel };

const providerSchema = z.object({
  format: z.enum(["responses", "chat_completions"]),
  url: z.url().optional(),
  url_variable: z.string(),
  key_variable: z.string(),
  needs_key: z.boolean().default(false),
});

type Variables = Record<string, string | undefined>;
export type Service = { format: keyof typeof FORMATS; model: string; url: string; keyName: string; key?: string };

/** `provider/model`, or undefined when the built-in assistant answers. */
export function chosenModelName(): string | undefined {
  return process.env.NOXARA_MODEL?.trim() || undefined;
}

export function findService(name: string, variables: Variables = process.env): Service {
  const providers = readYamlFile(packagePath("lib/agent/models/providers.yml"), z.record(z.string(), providerSchema));
  const [prefix, ...rest] = name.split("/");
  const model = rest.join("/");
  if (!model || !Object.hasOwn(providers, prefix)) {
    const expected = Object.keys(providers).map((known) => `${known}/MODEL`);
    throw new NoxaraError("invalid", `NOXARA_MODEL must be ${expected.join(" or ")}, but it is "${name}".`);
  }
  const provider = providers[prefix];
  const url = variables[provider.url_variable]?.trim() || provider.url;
  if (!url || !z.url({ protocol: /^https?$/ }).safeParse(url).success) {
    throw new NoxaraError("invalid", `Set ${provider.url_variable} to the http or https address that serves ${model}.`);
  }
  const isOwnService = !provider.url || new URL(url).host === new URL(provider.url).host;
  const key = variables[provider.key_variable]?.trim() || undefined;
  if (!key && provider.needs_key && isOwnService) {
    const wayOut = "or unset NOXARA_MODEL to use the built-in assistant";
    throw new NoxaraError("invalid", `${name} needs a key. Set ${provider.key_variable}, ${wayOut}.`);
  }
  return {
    format: isOwnService ? provider.format : "chat_completions",
    model,
    url,
    key,
    keyName: provider.key_variable,
  };
}

export function openModel(service: Service, idleMs: number = IDLE_MS): Model {
  // The client insists on a key, which local servers ignore.
  const client = new OpenAI({ baseURL: service.url, apiKey: service.key ?? "none" });
  const model = FORMATS[service.format]({ client, model: service.model, idleMs });
  return (request, listener) =>
    model(request, listener).catch((error: unknown) => Promise.reject(explainFailure(error, service)));
}
