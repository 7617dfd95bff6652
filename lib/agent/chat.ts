// A project's chat: takes the user's message, has it answered, and keeps both.
import { PassThrough } from "node:stream";
import { isNoxaraError, messageOf } from "../errors";
import { describeModule } from "../modules/module";
import { MODULES } from "../modules/registry";
import type { Project } from "../projects/schema";
import { loadProject, projectDir } from "../projects/store";
import { loadWorkflow } from "../workflow/store";
import { answerByRules } from "./builtin/assistant";
import { describeSituation, type Situation } from "./context";
import { appendMessage, forModel, forPage, loadMessages, type StoredMessage } from "./conversation";
import { runAgent } from "./loop";
import { ModelFailure } from "./models/failure";
import { chosenModelName, findService, openModel } from "./models/providers";
import { readPrompt, WORKFLOW_AGENT } from "./personas";
import type { Assistant, ChatEvent, ChatHistory, ChatPart } from "./schema";
import type { ToolRegistry } from "./tool";
import { newMessage, Turn } from "./turn";

export type ChatRequest = { projectId: string; text: string; registry: ToolRegistry; signal: AbortSignal };

/** The last turn in line for each project folder. */
const lastTurns = new Map<string, Promise<void>>();

function currentAssistant(): Assistant {
  const name = chosenModelName();
  return name ? { kind: "model", name } : { kind: "builtin", name: "Built-in assistant" };
}

function errorPart(error: unknown, signal: AbortSignal): ChatPart {
  if (signal.aborted) return { type: "error", code: "cancelled", message: "Stopped." };
  const code = error instanceof ModelFailure || isNoxaraError(error) ? error.code : "failed";
  return { type: "error", code, message: messageOf(error) };
}

async function answer(text: string, earlier: StoredMessage[], project: Project, turn: Turn): Promise<void> {
  const modules = MODULES.map(describeModule);
  const look = async (): Promise<Situation> => ({
    project,
    modules,
    workflow: await loadWorkflow(projectDir(project.id)),
  });
  const modelName = chosenModelName();
  if (!modelName) return answerByRules(text, earlier, await look(), turn);
  const instructions = async (): Promise<string> =>
    `${readPrompt(WORKFLOW_AGENT)}\n\n${describeSituation(await look())}`;
  return runAgent(openModel(findService(modelName)), { instructions, earlierTurns: forModel(earlier), text }, turn);
}

async function takeTurn(request: ChatRequest, project: Project, emit: (event: ChatEvent) => void): Promise<void> {
  const { text, registry, signal } = request;
  const dir = projectDir(project.id);
  const question = newMessage("user", [{ type: "text", text }]);
  emit({ type: "message", message: question });
  const folders = project.source_folder ? [dir, project.source_folder] : [dir];
  const context = { project: { id: project.id, dir }, folders, signal };
  const turn = new Turn(currentAssistant(), registry.toolbox(WORKFLOW_AGENT.policy), context, emit);
  const fail = (error: unknown): number => turn.message.parts.push(errorPart(error, signal));
  try {
    const earlier = await loadMessages(dir);
    await appendMessage(dir, question);
    await answer(text, earlier, project, turn).catch(fail);
    await appendMessage(dir, { ...turn.message, transcript: turn.transcript });
  } catch (error) {
    fail(error);
  }
  turn.publish();
}

export async function readChat(projectId: string): Promise<ChatHistory> {
  await loadProject(projectId);
  return { messages: (await loadMessages(projectDir(projectId))).map(forPage), assistant: currentAssistant() };
}

/** Turns of one project take place in order. When the reader leaves, the turn stops and what it did is kept. */
export async function sendMessage(request: ChatRequest): Promise<AsyncIterable<ChatEvent>> {
  const project = await loadProject(request.projectId);
  const dir = projectDir(project.id);
  const left = new AbortController();
  const events = new PassThrough({ objectMode: true }).on("close", () => left.abort());
  const signal = AbortSignal.any([request.signal, left.signal]);
  const finished = (lastTurns.get(dir) ?? Promise.resolve())
    .then(() => takeTurn({ ...request, signal }, project, (event) => events.write(event)))
    .then(
      () => void events.end({ type: "done" } satisfies ChatEvent),
      (error: Error) => void events.destroy(error),
    );
  lastTurns.set(dir, finished);
  return events;
}
