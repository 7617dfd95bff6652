// settings.json in the storage folder: what the settings page saved, with the key.
import { readFile } from "node:fs/promises";
import { z } from "zod";
import { isNoxaraError, messageOf, NoxaraError } from "../../errors";
import { fileError, systemCodeOf } from "../../file-error";
import { writeJsonFile } from "../../json-file";
import { parseValue, refuseNewerFormat } from "../../parse";
import { diskPath } from "../../paths";
import { storageFolder } from "../../settings";
import { decodeText } from "../../text-file";
import {
  endpointOf,
  findProvider,
  findService,
  loadProviders,
  requireEndpoint,
  type Service,
  serviceFor,
} from "./providers";
import {
  BUILTIN_PROVIDER,
  baseUrlSchema,
  modelSettingsSchema,
  type SavedChoice,
  type SettingsDraft,
  type SettingsView,
} from "./schema";

const SETTINGS_FORMAT_VERSION = 1;
const OWNER_ONLY = 0o600;

const choiceSchema = modelSettingsSchema.extend({
  /** The key, with the endpoint that it was entered for. */
  credential: z.object({ url: z.string(), key: z.string() }).optional(),
});
type StoredChoice = z.infer<typeof choiceSchema>;

const storedSchema = choiceSchema.extend({
  /** What was last saved for each other provider, so that going back to one loses nothing. */
  earlier: z.array(choiceSchema).optional(),
  /** The speech-to-text server. */
  voice: z.object({ url: baseUrlSchema, model: z.string(), key: z.string().optional() }).optional(),
});
export type StoredSettings = z.infer<typeof storedSchema>;

function settingsPath(): string {
  return diskPath(storageFolder(), "settings.json");
}

/** Not through readJsonFile, whose error quotes the text around a fault, which may be the key. */
export async function loadSettings(): Promise<StoredSettings> {
  const path = settingsPath();
  const text = await readFile(path).then(decodeText, (error: unknown) =>
    systemCodeOf(error) === "ENOENT" ? "{}" : Promise.reject(fileError(error, path)),
  );
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new NoxaraError("bad_file", `${path} is not valid JSON. Mend it, or save the settings again.`);
  }
  refuseNewerFormat(json, SETTINGS_FORMAT_VERSION, path);
  return parseValue(storedSchema, json, path, "bad_file");
}

/** A damaged file counts as empty, so that saving mends it. */
export function loadMendableSettings(): Promise<StoredSettings> {
  return loadSettings().catch((error: unknown) =>
    isNoxaraError(error) && error.code === "bad_file" ? storedSchema.parse({}) : Promise.reject(error),
  );
}

export async function storeSettings(settings: StoredSettings): Promise<void> {
  await writeJsonFile(settingsPath(), { format_version: SETTINGS_FORMAT_VERSION, ...settings }, { mode: OWNER_ONLY });
}

export function environmentModel(): string | undefined {
  return process.env.NOXARA_MODEL?.trim() || undefined;
}

function endpointIn({ provider, base_url }: StoredSettings): string | undefined {
  const providers = loadProviders();
  return provider && Object.hasOwn(providers, provider) ? endpointOf(providers[provider], base_url) : undefined;
}

function keyIn(settings: StoredSettings): string | undefined {
  return settings.credential?.url === endpointIn(settings) ? settings.credential?.key : undefined;
}

/** `inSettings` words what is wrong for someone who has the settings page open. */
export function serviceIn(settings: StoredSettings, inSettings: boolean = false): Service {
  const service = usualService(settings, inSettings);
  return { ...service, format: settings.format ?? service.format, compact: settings.compact ?? service.compact };
}

function usualService(settings: StoredSettings, inSettings: boolean): Service {
  const { provider, model, base_url: url } = settings;
  if (provider && provider !== BUILTIN_PROVIDER)
    return serviceFor({ provider, model, url, key: keyIn(settings), inSettings });
  const name = provider ? undefined : environmentModel();
  if (!name) throw new NoxaraError("invalid", "The built-in assistant needs no connection. Choose a provider first.");
  return findService(name, process.env, inSettings);
}

/** What saving the draft would store. */
export async function applyDraft({ key, ...settings }: SettingsDraft): Promise<StoredSettings> {
  if (settings.provider && settings.provider !== BUILTIN_PROVIDER) findProvider(settings.provider);
  const saved = await loadMendableSettings();
  const url = endpointIn(settings);
  const known: StoredChoice[] = [choiceSchema.parse(saved), ...(saved.earlier ?? [])];
  const own = known.find(({ provider }) => provider === settings.provider);
  const keyFrom = (choice?: StoredChoice): string | undefined => keyIn({ ...settings, credential: choice?.credential });
  const kept = key ?? keyFrom(own) ?? keyFrom(saved);
  const earlier = known
    .filter((choice) => choice !== own && choice.provider !== BUILTIN_PROVIDER)
    // A key that is removed must not live on under another provider's name.
    .map((choice) => (key === "" && keyFrom(choice) ? { ...choice, credential: undefined } : choice));
  return { ...settings, credential: url && kept ? { url, key: kept } : undefined, earlier, voice: saved.voice };
}

export function requireModel({ provider, model }: StoredSettings): void {
  if (provider && provider !== BUILTIN_PROVIDER && !model) {
    throw new NoxaraError("invalid", "No model is chosen. List the provider's models, or type a model's name.");
  }
}

export async function saveSettings(draft: SettingsDraft): Promise<void> {
  const settings = await applyDraft(draft);
  const { provider, base_url } = settings;
  if (provider && provider !== BUILTIN_PROVIDER) requireEndpoint({ provider, url: base_url, inSettings: true });
  requireModel(settings);
  await storeSettings(settings);
}

function viewChoice(choice: StoredChoice): SavedChoice {
  return { settings: modelSettingsSchema.parse(choice), has_key: Boolean(keyIn(choice)) };
}

/** All that the browser may know. */
export async function viewSettings(): Promise<SettingsView> {
  let problem: string | undefined;
  const stored = await loadSettings().catch((error: unknown) => {
    problem = messageOf(error);
    return storedSchema.parse({});
  });
  const providers = Object.entries(loadProviders()).map(([name, provider]) => {
    const { title, key_variable, needs_key, compact, models } = provider;
    const has_environment_key = Boolean(process.env[key_variable]?.trim());
    return { name, title, url: endpointOf(provider), key_variable, has_environment_key, needs_key, compact, models };
  });
  const earlier = (stored.earlier ?? []).map(viewChoice);
  return { ...viewChoice(stored), earlier, providers, environment_model: environmentModel(), problem };
}
