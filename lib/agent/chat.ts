// A project's chat: takes the user's message, has it answered, keeps both, and reports the runs that it started.

import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { isNoxaraError, messageOf } from "../errors";
import { homePath } from "../paths";
import type { Project } from "../projects/schema";
import { loadProject, projectDir } from "../projects/store";
import { joinEdits } from "../workflow/history";
import type { Workflow } from "../workflow/schema";
import { loadWorkflow } from "../workflow/store";
import { answerAction } from "./builtin/assistant";
import { pathsIn } from "./builtin/understanding/clause";
import { appendMessage, forPage, loadMessages, type StoredMessage } from "./conversation";
import { configuredAssistant } from "./models/configured";
import type { ChatAction, ChatEvent, ChatHistory, ChatMessage } from "./schema";
import type { ToolRegistry } from "./tool";
import { newMessage } from "./turn";
import { answerMessage, type Caller, errorPart, openTurn, writeReport } from "./workflow-agent";

const RUN_POLL_MS = 250;
const NO_TOOLS: ToolRegistry = {
  toolbox: () => ({
    tools: [],
    call: async (name) => ({ ok: false, error: { code: "not_found", message: `There is no tool ${name}.` } }),
  }),
};

export type ChatRequest = Caller & {
  text: string;
  action?: ChatAction;
  /** The turn goes on when its reader leaves, until `stopTurns`. */
  detached?: boolean;
};

type Activity = {
  /** The last turn in line. */
  last: Promise<unknown>;
  turnCount: number;
  isWatching?: boolean;
  /** Cuts a model's report short. */
  hurry?: AbortController;
  /** Stops the turns that are in line now. */
  stop?: AbortController;
  /** The answer in the making. */
  answer?: ChatMessage;
};

// By project folder, on the global object, which outlives a hot reload and is shared by the routes' bundles.
const shared: typeof globalThis & { noxaraChats?: Map<string, Activity> } = globalThis;

function activityOf(dir: string): Activity {
  shared.noxaraChats ??= new Map();
  const activity = shared.noxaraChats.get(dir) ?? { last: Promise.resolve(), turnCount: 0 };
  shared.noxaraChats.set(dir, activity);
  return activity;
}

/** Turns of one project take place in order. */
function enqueue<Result>(activity: Activity, work: () => Promise<Result>): Promise<Result> {
  activity.turnCount++;
  const result = activity.last.then(work).finally(() => activity.turnCount--);
  activity.last = result.catch(() => {});
  return result;
}

/**
 * Read from the stored chat, so that a report is still owed after a reload or a restart. One is also owed when the last
 * told of a run that fell short, and the workflow has since been run by other means.
 */
function owesReport(messages: StoredMessage[], { status }: Workflow): boolean {
  const { run, run_status: told = "completed" } = messages.findLast((message) => message.run) ?? {};
  return (
    run === "started" ||
    (told !== "completed" && told !== status && ["running", "completed", "failed"].includes(status))
  );
}

async function isRunning(dir: string): Promise<boolean> {
  return (await loadWorkflow(dir)).status === "running";
}

/** Waits outside the line of turns, so that the user can talk, and cancel, during the run. */
function watchRun(projectId: string, registry: ToolRegistry): void {
  const dir = projectDir(projectId);
  const activity = activityOf(dir);
  if (activity.isWatching) return;
  activity.isWatching = true;

  async function report(): Promise<void> {
    // A turn ahead in line may have started another run, or told of this one's end.
    if (await isRunning(dir)) return;
    const earlier = await loadMessages(dir);
    activity.hurry = new AbortController();
    if (activity.turnCount > 1) activity.hurry.abort();
    const caller = { projectId, registry, signal: activity.hurry.signal };
    if (owesReport(earlier, await loadWorkflow(dir))) await appendMessage(dir, await writeReport(caller, earlier));
    activity.isWatching = false;
  }
  async function watch(): Promise<void> {
    for (let isDone = false; !isDone; ) {
      do await sleep(RUN_POLL_MS, undefined, { ref: false });
      while (await isRunning(dir));
      isDone = await enqueue(activity, () => report().then(() => !activity.isWatching));
    }
  }
  watch().catch((error: unknown) => {
    activity.isWatching = false;
    const isDeleted = isNoxaraError(error) && error.code === "not_found";
    if (!isDeleted) console.warn(`The run of ${projectId} could not be reported. ${messageOf(error)}`);
  });
}

/** An answer that cancelled a run, or showed its picture, needs no report after it. */
async function runMarkOf({ parts }: ChatMessage, dir: string): Promise<ChatMessage["run"]> {
  const called = parts.flatMap((part) => (part.type === "tool" && part.status === "done" ? part.name : []));
  if (called.includes("cancel_job") && (await loadWorkflow(dir)).status === "cancelled") return "ended";
  if (called.includes("show_change") && !called.includes("execute_job")) return "ended";
  return called.includes("execute_job") ? "started" : undefined;
}

async function takeTurn(request: ChatRequest, project: Project, emit: (event: ChatEvent) => void): Promise<void> {
  const { projectId, text, action, registry, signal } = request;
  const dir = projectDir(projectId);
  const question = newMessage("user", [{ type: "text", text }]);
  emit({ type: "message", message: question });
  const turn = await openTurn(request, project.source_folder, emit);
  turn.context.named = pathsIn(text).map(homePath);
  const { message, transcript } = turn;
  const fail = (error: unknown): number => message.parts.push(errorPart(error, signal));
  try {
    const earlier = await loadMessages(dir);
    await appendMessage(dir, question);
    const { revision } = await loadWorkflow(dir).catch(() => ({ revision: undefined }));
    activityOf(dir).answer = message;
    await (action ? answerAction(action, turn) : answerMessage(projectId, text, earlier, turn)).catch(fail);
    if (revision !== undefined) await joinEdits(dir, revision);
    // Some services refuse a user's message straight after a tool's result.
    if (transcript.at(-1)?.role === "tool") transcript.push({ role: "assistant", text: "(No answer.)", calls: [] });
    message.run = await runMarkOf(message, dir);
    if (message.run === "ended") message.run_status = (await loadWorkflow(dir)).status;
    await appendMessage(dir, { ...message, transcript });
    if (message.run === "started") watchRun(projectId, registry);
  } catch (error) {
    fail(error);
  }
  activityOf(dir).answer = undefined;
  turn.publish();
}

/** Also takes up a report that a restart left unwritten, for which a model may use the registry's tools. */
export async function readChat(projectId: string, loadRegistry?: () => ToolRegistry): Promise<ChatHistory> {
  await loadProject(projectId);
  const dir = projectDir(projectId);
  const activity = activityOf(dir);
  const wasBusy = activity.turnCount > 0;
  const { answer } = activity;
  const stored = await loadMessages(dir);
  // The chat can be read although the workflow cannot.
  const isOwed = await loadWorkflow(dir).then(
    (workflow) => owesReport(stored, workflow),
    () => false,
  );
  if (isOwed && !activity.isWatching) watchRun(projectId, loadRegistry?.() ?? NO_TOOLS);
  const making = answer && !stored.some(({ id }) => id === answer.id) ? [structuredClone(answer)] : [];
  return {
    messages: [...stored.map(forPage), ...making],
    assistant: await configuredAssistant(),
    pending: wasBusy || isOwed || undefined,
    answering: making.length > 0 || undefined,
  };
}

/** What a stopped turn has done is kept. */
export async function stopTurns(projectId: string): Promise<void> {
  await loadProject(projectId);
  const activity = activityOf(projectDir(projectId));
  activity.stop?.abort();
  activity.stop = undefined;
}

/** When the reader leaves, the turn stops and what it did is kept, unless it is `detached`. */
export async function sendMessage(request: ChatRequest): Promise<AsyncIterable<ChatEvent>> {
  const project = await loadProject(request.projectId);
  const activity = activityOf(projectDir(request.projectId));
  const left = new AbortController();
  const events = new PassThrough({ objectMode: true }).on("close", () => left.abort());
  activity.stop ??= new AbortController();
  const signal = AbortSignal.any([activity.stop.signal, ...(request.detached ? [] : [request.signal, left.signal])]);
  // The user does not wait for a slow model's report: the built-in one takes its place.
  activity.hurry?.abort();
  const emit = (event: ChatEvent): boolean => !events.destroyed && events.write(event);
  enqueue(activity, () => takeTurn({ ...request, signal }, project, emit)).then(
    () => events.end({ type: "done" } satisfies ChatEvent),
    (error: Error) => events.destroy(error),
  );
  return events;
}
