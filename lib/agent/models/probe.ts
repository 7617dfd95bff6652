// Tries settings that have not been saved yet.
import { NoxaraError } from "../../errors";
import { listModels, openModel } from "./client";
import { ModelFailure } from "./failure";
import type { ModelRequest } from "./model";
import type { ConnectionReport, SettingsDraft } from "./schema";
import { applyDraft, requireModel, serviceIn } from "./settings";

/** A model that cannot call a tool can talk about a workflow, but not change it. */
const TRIAL: ModelRequest = {
  instructions: "This is a connection test.",
  items: [{ role: "user", text: "Call the tool confirm." }],
  tools: [
    {
      name: "confirm",
      description: "Confirm that the connection works",
      parameters: { type: "object", properties: { ok: { type: "boolean" } } },
      effects: [],
    },
  ],
};

function blameSettings(error: unknown): never {
  throw error instanceof ModelFailure ? new NoxaraError("invalid", error.message) : error;
}

export async function modelsFor(draft: SettingsDraft, signal: AbortSignal): Promise<string[]> {
  return listModels(serviceIn(await applyDraft(draft)), signal).catch(blameSettings);
}

export async function testConnection(draft: SettingsDraft, signal: AbortSignal): Promise<ConnectionReport> {
  const settings = await applyDraft(draft);
  requireModel(settings);
  const service = serviceIn(settings);
  const { reply } = await openModel(service)(TRIAL, { signal, onText: () => {} }).catch(blameSettings);
  return { model: service.model, calls_tools: reply.calls.length > 0 };
}
