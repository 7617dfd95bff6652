// Looks for the model servers that people run on their own computers.
import { messageOf } from "../../errors";
import { listModels } from "./client";
import { ModelFailure } from "./failure";
import { loadProviders } from "./providers";
import type { LocalServer } from "./schema";
import { modelSettingsSchema } from "./schema";
import { applyDraft, loadMendableSettings, serviceIn } from "./settings";

/** Each is asked at the address and with the key that were saved for it, or else at its usual address. */
export async function findLocalServers(signal: AbortSignal): Promise<LocalServer[]> {
  const saved = await loadMendableSettings();
  const local = Object.entries(loadProviders()).filter(([, provider]) => provider.local);
  return Promise.all(
    local.map(async ([provider, { title }]): Promise<LocalServer> => {
      const base_url = [saved, ...(saved.earlier ?? [])].find((each) => each.provider === provider)?.base_url ?? "";
      const server = { provider, title, base_url, models: [] };
      let host = "";
      try {
        const service = serviceIn(await applyDraft(modelSettingsSchema.parse({ provider, base_url })), true);
        host = new URL(service.url).host;
        const models = await listModels(service, signal);
        return models.length > 0
          ? { ...server, models }
          : { ...server, problem: "It is running, but has no models yet." };
      } catch (error) {
        const isAbsent = error instanceof ModelFailure && error.code === "unreachable";
        return { ...server, problem: isAbsent ? `Not running at ${host}.` : messageOf(error) };
      }
    }),
  );
}
