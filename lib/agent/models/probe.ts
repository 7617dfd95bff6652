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

/** Less than the chat allows, since someone is watching the button. */
const TEST_MS = 30_000;

function blameSettings(error: unknown): never {
  if (!(error instanceof ModelFailure)) throw error;
  const advice = error.chatAdvice ? " Check the model, and that the base URL is that of an API: most end in /v1." : "";
  throw new NoxaraError("invalid", error.fact + advice);
}

export async function modelsFor(draft: SettingsDraft, signal: AbortSignal): Promise<string[]> {
  return listModels(serviceIn(await applyDraft(draft), true), signal).catch(blameSettings);
}

export async function testConnection(
  draft: SettingsDraft,
  signal: AbortSignal,
  limitMs: number = TEST_MS,
): Promise<ConnectionReport> {
  const settings = await applyDraft(draft);
  const service = serviceIn(settings, true);
  requireModel(settings);
  const deadline = AbortSignal.timeout(limitMs);
  const asked = openModel(service)(TRIAL, { signal: AbortSignal.any([signal, deadline]), onText: () => {} });
  try {
    return { model: service.model, calls_tools: (await asked).reply.calls.length > 0 };
  } catch (error) {
    if (error instanceof ModelFailure && error.offered) {
      return { model: service.model, calls_tools: false, offered: error.offered };
    }
    if (!deadline.aborted) return blameSettings(error);
    const fact = `${new URL(service.url).host} gave no answer within ${Math.ceil(limitMs / 1000)} s.`;
    throw new NoxaraError("invalid", `${fact} Check the base URL, or test again if the model was still loading.`);
  }
}
