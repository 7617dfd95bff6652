// Which service a choice of provider and model means, and which key may go there.
import { z } from "zod";
import { NoxaraError } from "../../errors";
import { packagePath } from "../../paths";
import { readYamlFile } from "../../yaml-file";
import { baseUrlSchema, wireFormatSchema } from "./schema";

const providerSchema = z.strictObject({
  title: z.string(),
  format: wireFormatSchema.default("chat_completions"),
  url: baseUrlSchema.optional(),
  path: z.string().default(""),
  domains: z.array(z.string()).default([]),
  listing: z.string().startsWith("/").optional(),
  url_variable: z.string(),
  key_variable: z.string(),
  key_header: z.string().optional(),
  headers: z.record(z.string(), z.string()).default({}),
  needs_key: z.boolean().default(false),
  compact: z.boolean().default(false),
  local: z.boolean().default(false),
  temperature: z.number().min(0).optional(),
  models: z.array(z.string()).default([]),
});
export type Provider = z.infer<typeof providerSchema>;

export type Variables = Record<string, string | undefined>;

export type Service = {
  format: Provider["format"];
  model: string;
  url: string;
  key?: string;
  /** Where the user can change the key, for messages. */
  keyName: string;
  /** A header that carries the key as well as Authorization. */
  keyHeader?: string;
  headers?: Record<string, string>;
  compact?: boolean;
  temperature?: number;
  /** Where its models are listed, from the root of its host, if not at /models. */
  listing?: string;
};

/** `url` and `key` are what was typed in the page. With `inSettings`, messages are shown on that page. */
export type Choice = { provider: string; model: string; url?: string; key?: string; inSettings?: boolean };

export function loadProviders(): Record<string, Provider> {
  return readYamlFile(packagePath("lib/agent/models/providers.yml"), z.record(z.string(), providerSchema));
}

export function findProvider(name: string): Provider {
  const providers = loadProviders();
  if (Object.hasOwn(providers, name)) return providers[name];
  throw new NoxaraError("invalid", `There is no provider "${name}". Use one of ${Object.keys(providers).join(", ")}.`);
}

/** Whose service an address belongs to, whichever provider it was entered under. */
function ownerOf({ hostname }: URL): Provider | undefined {
  return Object.values(loadProviders()).find(({ domains }) =>
    domains.some((domain) => `.${hostname}`.endsWith(`.${domain}`)),
  );
}

/** The typed address, else the environment's, else the provider's own. Undefined when that is no usable address. */
export function endpointOf(provider: Provider, typed?: string, variables: Variables = process.env): string | undefined {
  const text = baseUrlSchema.safeParse(typed || variables[provider.url_variable]?.trim() || provider.url).data;
  if (!text) return undefined;
  const address = new URL(text);
  const owner = ownerOf(address);
  const usualPath = owner?.url ? new URL(owner.url).pathname : (owner ?? provider).path;
  return address.origin + (address.pathname.replace(/\/+$/, "") || usualPath);
}

export function requireEndpoint(choice: Omit<Choice, "model">, variables: Variables = process.env): string {
  const provider = findProvider(choice.provider);
  const url = endpointOf(provider, choice.url, variables);
  if (url) return url;
  const wayOut = choice.inSettings
    ? "Enter its http or https address as the base URL."
    : `Set ${provider.url_variable}, or the base URL in Settings, to its http or https address.`;
  throw new NoxaraError("invalid", `The model's server has no usable address. ${wayOut}`);
}

export function serviceFor(choice: Choice, variables: Variables = process.env): Service {
  const provider = findProvider(choice.provider);
  const url = requireEndpoint(choice, variables);
  const { inSettings } = choice;
  // The environment's key belongs to the environment's address, never to one typed in the page.
  const inherited = choice.url ? undefined : variables[provider.key_variable]?.trim() || undefined;
  const key = choice.key || inherited;
  const owner = ownerOf(new URL(url));
  const isOwnService =
    owner?.title === provider.title || !provider.url || new URL(url).host === new URL(provider.url).host;
  if (!key && provider.needs_key && isOwnService) {
    const field = inSettings ? "as the API key" : "in Settings";
    const wayOut = choice.url ? `Enter one ${field}` : `Set ${provider.key_variable}, or enter one ${field}`;
    throw new NoxaraError("invalid", `${provider.title} needs a key. ${wayOut}.`);
  }
  return {
    format: owner?.format ?? (isOwnService ? provider.format : "chat_completions"),
    model: choice.model,
    url,
    key,
    keyName: key && !choice.key ? provider.key_variable : inSettings ? "the API key" : "the key in Settings",
    keyHeader: provider.key_header,
    headers: provider.headers,
    compact: provider.compact,
    temperature: provider.temperature,
    listing: (owner ?? provider).listing,
  };
}

/** `name` is `provider/model`, as in NOXARA_MODEL. */
export function findService(name: string, variables: Variables = process.env, inSettings: boolean = false): Service {
  const [provider, ...rest] = name.split("/");
  const model = rest.join("/");
  const known = Object.keys(loadProviders());
  if (model && known.includes(provider)) return serviceFor({ provider, model, inSettings }, variables);
  throw new NoxaraError(
    "invalid",
    `NOXARA_MODEL must be PROVIDER/MODEL, with one of ${known.join(", ")} as the provider, but it is "${name}".`,
  );
}
