import { readFile } from "node:fs/promises";
import { COMPACT_REQUEST_TOKENS, estimateTokens, fitRequest, REQUEST_TOKENS } from "./budget";
import { ModelFailure } from "./models/failure";
import { endlessAnswer } from "./models/idle-guard";
import type { Item, Model, ModelAnswer, ModelRequest } from "./models/model";
import type { KeySets } from "./tool-keys";
import { presentTools } from "./tool-specs";
import type { Turn } from "./turn";

export const MOST_REQUESTS = 12;
/** Rounds with the same calls and the same results, after which a model is taken to be stuck. */
export const MOST_REPEATS = 3;
const LONGEST_REPLY_CHARACTERS = 20_000;
/** Shares of a request. The conversation gets its share even when the turn is short, for the sake of earlier ones. */
const TOOLS_SHARE = 0.45;
const CONVERSATION_SHARE = 0.2;
const REMINDER = "[Noxara] Call only the tools that are listed, or answer in words.";

export type Task = {
  /** It should keep within `roomTokens`. */
  instructions(roomTokens: number): Promise<string>;
  earlierTurns: Item[][];
  text: string;
  /** For the tools' open arguments. */
  keys?: KeySets;
  /** Follows the text in a second try, after an empty answer. Ollama sends one for a call of a tool that does not exist. */
  reminder?: string;
};

/** The turn's latest preview, and its place in the transcript. */
type Picture = { item: Item; position: number };

async function readPicture(path: string, position: number): Promise<Picture | undefined> {
  // A run may have replaced the file, and the measurements are worth having without it.
  const bytes = await readFile(path).catch(() => undefined);
  if (!bytes) return undefined;
  const picture = `data:image/jpeg;base64,${bytes.toString("base64")}`;
  return { item: { role: "user", text: "[Noxara] The preview from the last step viewed.", picture }, position };
}

async function prepare(
  model: Model,
  task: Task,
  turn: Turn,
  picture: Picture | undefined,
  isReminded: boolean,
): Promise<ModelRequest> {
  const tokens = model.compact ? COMPACT_REQUEST_TOKENS : REQUEST_TOKENS;
  const fixed = estimateTokens(task.text) + (picture ? estimateTokens(picture.item) : 0);
  const keys = model.compact ? undefined : (task.keys ?? {});
  const tools = presentTools(turn.toolbox.tools, tokens * TOOLS_SHARE - (picture ? fixed : 0), keys);
  const answer = picture ? turn.transcript.toSpliced(picture.position, 0, picture.item) : turn.transcript;
  const items: Item[] = [
    { role: "user", text: isReminded ? `${task.text}\n\n${task.reminder ?? REMINDER}` : task.text },
    ...answer,
  ];
  const instructions = await task.instructions(tokens * (1 - CONVERSATION_SHARE) - estimateTokens(tools) - fixed);
  return fitRequest({ instructions, items, tools }, task.earlierTurns, tokens);
}

/**
 * Within a turn the instructions stay as they were, and tools' results tell what has changed. Claude's thinking stays
 * valid that way, and a local model need not read the whole request again after each edit.
 */
function withSteadyInstructions(task: Task): Task {
  const byRoom = new Map<number, Promise<string>>();
  function instructions(roomTokens: number): Promise<string> {
    const text = byRoom.get(roomTokens) ?? task.instructions(roomTokens);
    byRoom.set(roomTokens, text);
    return text;
  }
  return { ...task, instructions };
}

function ask(model: Model, request: ModelRequest, turn: Turn): Promise<ModelAnswer> {
  let length = 0;
  function onText(delta: string): void {
    length += delta.length;
    if (length > LONGEST_REPLY_CHARACTERS) throw endlessAnswer();
    turn.say(delta);
  }
  return model(request, { signal: turn.context.signal, onText });
}

function stuck(what: string): ModelFailure {
  return new ModelFailure("loop", `The model ${what}, so it was stopped. What it changed so far stands.`);
}

/** Asks the model, runs the tools that it calls, and asks again, until it answers without a call. */
export async function runAgent(model: Model, task: Task, turn: Turn): Promise<void> {
  const steady = withSteadyInstructions(task);
  const rounds: string[] = [];
  let picture: Picture | undefined;
  let isReminded = false;
  while (rounds.length < MOST_REQUESTS) {
    turn.context.signal.throwIfAborted();
    const { reply, usage } = await ask(model, await prepare(model, steady, turn, picture, isReminded), turn);
    turn.addUsage(usage, model.prices);

    if (reply.text.trim() || reply.calls.length > 0) turn.transcript.push(reply);
    else if (rounds.length === 0) {
      if (isReminded) throw new ModelFailure("empty", "The model sent an empty answer. Send your message again.");
      isReminded = true;
      continue;
    }
    if (reply.calls.length === 0) return;

    let round = "";
    let previewPath: string | undefined;
    // One at a time, since an edit and the run that follows it must keep their order.
    for (const call of reply.calls) {
      const result = await turn.callTool(call);
      if (result.ok) previewPath = result.preview?.path ?? previewPath;
      round += JSON.stringify([call.name, call.arguments, result]);
    }
    if (previewPath && model.seesPictures) picture = await readPicture(previewPath, turn.transcript.length);
    rounds.push(round);
    const repeats = rounds.length - 1 - rounds.findLastIndex((other) => other !== round);
    if (repeats >= MOST_REPEATS) throw stuck("kept repeating the same call");
  }
  throw stuck(`was still calling tools after ${MOST_REQUESTS} rounds`);
}
