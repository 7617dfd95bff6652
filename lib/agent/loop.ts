import { fitRequest } from "./budget";
import { ModelFailure } from "./models/failure";
import type { Item, Model } from "./models/model";
import type { Turn } from "./turn";

export const MOST_REQUESTS = 12;

export type Task = {
  /** Called before each request, so that the model sees what its own edits did. */
  instructions(): Promise<string>;
  earlierTurns: Item[][];
  text: string;
};

/** Asks the model, runs the tools that it calls, and asks again, until it answers without a call. */
export async function runAgent(model: Model, task: Task, turn: Turn): Promise<void> {
  const { signal } = turn.context;
  for (let count = 0; count < MOST_REQUESTS; count++) {
    signal.throwIfAborted();
    const items: Item[] = [{ role: "user", text: task.text }, ...turn.transcript];
    const request = { instructions: await task.instructions(), items, tools: turn.toolbox.tools };
    const { reply, usage } = await model(fitRequest(request, task.earlierTurns), {
      signal,
      onText: (delta) => turn.say(delta),
    });
    turn.addUsage(usage);

    if (reply.text.trim() || reply.calls.length > 0) turn.transcript.push(reply);
    else if (count === 0) throw new ModelFailure("empty", "The model sent an empty answer. Send your message again.");
    if (reply.calls.length === 0) return;
    // One at a time, since an edit and the run that follows it must keep their order.
    for (const call of reply.calls) await turn.callTool(call);
  }
  throw new ModelFailure(
    "loop",
    `The model was still calling tools after ${MOST_REQUESTS} rounds, so it was stopped. What it changed so far stands.`,
  );
}
