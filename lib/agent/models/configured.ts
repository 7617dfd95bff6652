// The model that the user chose: in the settings page, else in the environment.
import type { Assistant } from "../schema";
import { openModel } from "./client";
import type { Model } from "./model";
import { BUILTIN_PROVIDER } from "./schema";
import { environmentModel, loadSettings, type StoredSettings, serviceIn } from "./settings";

export const BUILTIN_ASSISTANT: Assistant = { kind: "builtin", name: "Built-in assistant" };

function modelNameIn({ provider, model }: StoredSettings): string | undefined {
  if (provider === BUILTIN_PROVIDER) return undefined;
  return provider ? `${provider}/${model}` : environmentModel();
}

/** Never rejects: what is wrong with the settings is told by the turn that needs them. */
export async function configuredAssistant(): Promise<Assistant> {
  const name = await loadSettings().then(modelNameIn, () => "Unreadable settings");
  return name ? { kind: "model", name } : BUILTIN_ASSISTANT;
}

/** Null means the built-in assistant. Rejects when the choice cannot work, as without a key. */
export async function configuredModel(): Promise<Model | null> {
  const settings = await loadSettings();
  if (!modelNameIn(settings)) return null;
  const { input_price: input, output_price: output } = settings;
  return Object.assign(openModel(serviceIn(settings)), {
    seesPictures: settings.allow_pictures,
    prices: input === null && output === null ? undefined : { input: input ?? 0, output: output ?? 0 },
  });
}
