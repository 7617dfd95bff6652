// Fills the new-project form: from the cache, else from the headers and then, if there is a model, by the agent.
import { isNoxaraError, messageOf } from "../../errors";
import { walkFolder } from "../../frames/folder-walk";
import { typedPath } from "../../projects/create";
import { sortImport } from "../../projects/sort-import";
import { configuredAssistant, configuredModel } from "../models/configured";
import type { ToolRegistry } from "../tool";
import { countOf } from "../wording";
import { askAgent, type Verdict } from "./agent";
import { analysisKey, keepAnalysis, recallAnalysis } from "./cache";
import { factsFromHeaders } from "./from-headers";
import type { AnalysisEvent, FolderAnalysis } from "./schema";

export type AnalysisRequest = {
  folderPath: string;
  registry: ToolRegistry;
  signal: AbortSignal;
};

function withReason(plain: FolderAnalysis, reason: string): FolderAnalysis {
  return { ...plain, filled_by: { kind: "headers", reason } };
}

function afterVerdict(plain: FolderAnalysis, verdict: Verdict, name: string): FolderAnalysis {
  // The totals were checked up to rounding, so the exact ones stay. So does the evening, which no header states.
  if ("answer" in verdict) {
    const { date, file_summary } = plain;
    return { ...plain, ...verdict.answer, date, file_summary, filled_by: { kind: "model", name } };
  }
  const fields = verdict.problems.map(({ field }) => field).join(", ");
  return withReason(plain, `${name} gave values that no file supports (${fields}).`);
}

async function* analyse(folder: string, paths: string[], request: AnalysisRequest): AsyncGenerator<AnalysisEvent> {
  const { kind, name } = await configuredAssistant();
  const key = await analysisKey(paths, kind === "model" ? name : undefined);
  const known = await recallAnalysis(folder, key);
  if (known) return yield { type: "result", analysis: known, cached: true };

  yield { type: "progress", message: `Reading the headers of ${countOf(paths.length, "file")}` };
  const facts = factsFromHeaders(await sortImport(folder));
  let { analysis } = facts;
  if (kind === "model") {
    yield { type: "partial", analysis };
    yield { type: "progress", message: `${name} is looking through the folder` };
    try {
      const model = await configuredModel();
      if (model)
        analysis = afterVerdict(analysis, yield* askAgent(model, facts, request.registry, request.signal), name);
    } catch (error) {
      // Not kept, since the model may answer next time. The advice on chat messages does not apply to a form.
      const reason = messageOf(error).replace(" Send your message again.", "");
      return yield { type: "result", analysis: withReason(analysis, reason), cached: false };
    }
  }
  await keepAnalysis(analysis, key);
  yield { type: "result", analysis, cached: false };
}

/** Rejects if the folder cannot be opened. The events end with a `result` or an `error`. */
export async function startAnalysis(request: AnalysisRequest): Promise<AsyncIterable<AnalysisEvent>> {
  const folder = typedPath(request.folderPath);
  const { paths } = await walkFolder(folder);
  async function* events(): AsyncGenerator<AnalysisEvent> {
    try {
      yield* analyse(folder, paths, request);
    } catch (error) {
      yield { type: "error", error: { code: isNoxaraError(error) ? error.code : "failed", message: messageOf(error) } };
    }
  }
  return events();
}
