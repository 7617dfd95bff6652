// The workflow agent's two kinds of turn: the answer to a message, and the report of a run.
import { once } from "node:events";
import { diagnoseProject } from "../diagnosis/diagnose";
import { isNoxaraError, messageOf } from "../errors";
import { projectDir } from "../projects/store";
import { estimateTokens } from "./budget";
import { answerByRules } from "./builtin/assistant";
import { tellFinding } from "./builtin/consult";
import { paragraphs } from "./builtin/explain";
import { reportRun } from "./builtin/run-report";
import { describeSituation, loadSituation, type Situation } from "./context";
import { forModel, type StoredMessage } from "./conversation";
import { runAgent } from "./loop";
import { BUILTIN_ASSISTANT, configuredAssistant, configuredModel } from "./models/configured";
import { ModelFailure } from "./models/failure";
import type { Model } from "./models/model";
import { readPrompt, WORKFLOW_AGENT } from "./personas";
import { quoteData } from "./quote";
import type { ChatEvent, ChatPart } from "./schema";
import type { Policy, ToolRegistry } from "./tool";
import { keySetsOf } from "./tool-keys";
import { Turn } from "./turn";

const LONGEST_QUOTED_REPORT = 1200;
const FINDINGS_REPORTED = 2;
const RUN_ENDED = "[Noxara] The run that you started has ended.";
const REMINDER =
  "[Noxara] If this asks for a change to a step, call modify_workflow_step. If no tool fits, answer in words.";

export type Caller = {
  projectId: string;
  registry: ToolRegistry;
  signal: AbortSignal;
  /** The built-in assistant answers, although a model is set. */
  builtin?: boolean;
};

export function errorPart(error: unknown, signal: AbortSignal): ChatPart {
  if (signal.aborted) return { type: "error", code: "cancelled", message: "Stopped." };
  const code = error instanceof ModelFailure || isNoxaraError(error) ? error.code : "failed";
  return { type: "error", code, message: messageOf(error) };
}

export async function openTurn(
  { projectId, registry, signal, builtin }: Caller,
  sourceFolder: string | undefined,
  emit: (event: ChatEvent) => void,
  policy: Policy = WORKFLOW_AGENT.policy,
): Promise<Turn> {
  const dir = projectDir(projectId);
  const context = { project: { id: projectId, dir }, folders: sourceFolder ? [dir, sourceFolder] : [dir], signal };
  return new Turn(builtin ? BUILTIN_ASSISTANT : await configuredAssistant(), registry.toolbox(policy), context, emit);
}

export function instructionsFor(situation: Situation, roomTokens: number): string {
  const prompt = readPrompt(WORKFLOW_AGENT);
  return prompt.replace("{situation}", () => describeSituation(situation, roomTokens - estimateTokens(prompt)));
}

async function askModel(
  model: Model,
  projectId: string,
  text: string,
  earlier: StoredMessage[],
  turn: Turn,
): Promise<void> {
  const situation = await loadSituation(projectId);
  const instructions = async (room: number): Promise<string> => instructionsFor(situation, room);
  const keys = keySetsOf(situation.modules, situation.workflow.steps);
  return runAgent(model, { instructions, earlierTurns: forModel(earlier), text, keys, reminder: REMINDER }, turn);
}

export async function answerMessage(
  projectId: string,
  text: string,
  earlier: StoredMessage[],
  turn: Turn,
): Promise<void> {
  const model = turn.message.answered_by?.kind === "builtin" ? null : await configuredModel();
  if (model) return askModel(model, projectId, text, earlier, turn);
  return answerByRules(text, earlier, await loadSituation(projectId), turn);
}

/** The report stands without them if the diagnosis fails, or the user has begun to speak. */
async function addFindings(report: ReturnType<typeof reportRun>, { projectId, signal }: Caller): Promise<void> {
  const hurried = signal.aborted ? Promise.resolve() : once(signal, "abort");
  const diagnosis = await Promise.race([
    diagnoseProject(projectId).catch(() => undefined),
    hurried.then(() => undefined),
  ]);
  const findings = diagnosis?.findings.slice(0, FINDINGS_REPORTED) ?? [];
  if (findings.length === 0) return;
  report.text = paragraphs(report.text, "What held this night back most:", ...findings.map(tellFinding));
  report.suggestions.splice(1, 0, "How did the night go?");
}

/** By the model if there is one and it answers, else by the built-in assistant. Nobody asked, so it can only read. */
export async function writeReport(caller: Caller, earlier: StoredMessage[]): Promise<StoredMessage> {
  const situation = await loadSituation(caller.projectId);
  const report = reportRun(situation);
  // A run that ends after an edit leaves the workflow ready for the next.
  const hasStacked = (status: string = ""): boolean => ["completed", "ready"].includes(status);
  if (hasStacked(situation.workflow.status) && !earlier.some(({ run_status: told }) => hasStacked(told)))
    await addFindings(report, caller);
  const policy: Policy = { ...WORKFLOW_AGENT.policy, effects: ["read_files"] };
  const turn = await openTurn(caller, situation.project.source_folder, () => {}, policy);
  const message: StoredMessage = {
    ...turn.message,
    parts: [],
    run: "ended",
    run_status: situation.workflow.status,
    suggestions: report.suggestions,
  };
  const cue = { role: "user" as const, text: RUN_ENDED };
  const failures: ChatPart[] = [];
  try {
    const model = await configuredModel();
    const record = quoteData(report.text.split("\n").filter(Boolean), LONGEST_QUOTED_REPORT);
    const text = `${RUN_ENDED} Tell the user the result, or explain the failure and the way out.\n<project_data>${record}</project_data>`;
    if (model) await askModel(model, caller.projectId, text, earlier, turn);
    if (turn.message.parts.at(-1)?.type === "text") {
      return { ...message, ...turn.message, transcript: [cue, ...turn.transcript] };
    }
  } catch (error) {
    if (!caller.signal.aborted) failures.push(errorPart(error, caller.signal));
  }
  const { usage, cost_usd } = turn.message;
  return {
    ...message,
    usage,
    cost_usd,
    answered_by: BUILTIN_ASSISTANT,
    parts: [{ type: "text", text: report.text }, ...failures],
    transcript: [cue, { role: "assistant", text: report.text, calls: [] }],
  };
}
