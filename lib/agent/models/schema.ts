// The model settings, as the page sends and sees them. Browser code imports this file.
import { z } from "zod";

/** In place of a provider: the built-in assistant answers, whatever NOXARA_MODEL says. */
export const BUILTIN_PROVIDER = "builtin";

const ADDRESS_RULE = "use an http or https address with no password, ? or #";

export const baseUrlSchema = z.string().refine((text) => {
  if (!URL.canParse(text) || /[?#]/.test(text)) return false;
  const { protocol, username, password } = new URL(text);
  return /^https?:$/.test(protocol) && !username && !password;
}, ADDRESS_RULE);

export const wireFormatSchema = z.enum(["responses", "chat_completions"]);

/** US dollars for a million tokens. */
const priceSchema = z.number().min(0, "use 0 or more").nullable().default(null);

export const modelSettingsSchema = z.object({
  /** Null leaves the choice to NOXARA_MODEL. */
  provider: z.string().max(100).nullable().default(null),
  /** Empty for the provider's own. */
  base_url: z
    .string()
    .trim()
    .max(2000, "use at most 2,000 characters")
    .refine((text) => !text || baseUrlSchema.safeParse(text).success, ADDRESS_RULE)
    .default(""),
  model: z.string().trim().max(200, "use at most 200 characters").default(""),
  input_price: priceSchema,
  output_price: priceSchema,
  allow_pictures: z.boolean().default(false),
  /** Null for the provider's default. */
  compact: z.boolean().nullable().default(null),
  /** Null for the one that the address is known to want. */
  format: wireFormatSchema.nullable().default(null),
});
export type ModelSettings = z.infer<typeof modelSettingsSchema>;

export const settingsDraftSchema = modelSettingsSchema.extend({
  /** Left out, the saved key stays if the endpoint does. Empty, it is removed. */
  key: z
    .string()
    .trim()
    .max(4000, "use at most 4,000 characters")
    .regex(/^[!-~]*$/, "paste the key alone, with no spaces or accents")
    .optional(),
});
export type SettingsDraft = z.infer<typeof settingsDraftSchema>;

/** What the page calls the fields that are typed in. */
export const FIELD_LABELS = {
  base_url: "Base URL",
  key: "API key",
  model: "Model",
  input_price: "Input price",
  output_price: "Output price",
} as const;

/** What was last saved for one provider. */
export type SavedChoice = { settings: ModelSettings; has_key: boolean };

export type ProviderView = {
  name: string;
  title: string;
  /** Where requests go when no base URL is typed. */
  url?: string;
  key_variable: string;
  has_environment_key: boolean;
  needs_key: boolean;
  compact: boolean;
  models: string[];
};

export type SettingsView = SavedChoice & {
  /** Of the providers that were chosen before. */
  earlier: SavedChoice[];
  providers: ProviderView[];
  /** NOXARA_MODEL. */
  environment_model?: string;
  /** Why the saved settings could not be read. */
  problem?: string;
};

export type ConnectionReport = {
  model: string;
  calls_tools: boolean;
  /** The server does not know the model, and lists these instead. */
  offered?: string[];
};

/** A model server that was looked for on this computer. */
export type LocalServer = { provider: string; title: string; base_url: string; models: string[]; problem?: string };
