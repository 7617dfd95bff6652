// The assistant that answers when no model is set. It acts through the same tools as a model does.
import { randomUUID } from "node:crypto";
import { z } from "zod";
import type { Situation } from "../context";
import type { ChatMessage } from "../schema";
import type { ToolResult } from "../tool";
import type { Turn } from "../turn";
import { paragraphs } from "./explain";
import { AGREEMENT } from "./grammar";
import type { Action, Answer, Setting } from "./intent";
import { labelOf, plain, showValue } from "./phrasing";
import { understand } from "./understand";

const MOST_SUGGESTIONS = 6;

const editDataSchema = z.object({
  changes: z.array(z.unknown()),
  problems: z.array(z.object({ message: z.string() })),
});

function parametersOf(settings: Setting[]): Record<string, unknown> {
  return Object.fromEntries(settings.map(({ parameter, value }) => [parameter.name, value]));
}

function toolFor(action: Action): [name: string, args: object] {
  switch (action.kind) {
    case "set":
      return ["modify_workflow_step", { step: action.step.id, parameters: parametersOf(action.settings) }];
    case "enable":
    case "disable":
      return ["modify_workflow_step", { step: action.step.id, disabled: action.kind === "disable" }];
    case "add": {
      const { module, settings, after } = action;
      const reason = "You asked for it in the chat.";
      return [
        "add_workflow_step",
        { module: module.name, parameters: parametersOf(settings), after: after?.id, reason },
      ];
    }
    case "remove":
      return ["remove_workflow_step", { step: action.step.id }];
    case "run":
      return ["execute_job", { from_step: action.from?.id }];
  }
}

function confirm(action: Action, hasChanged: boolean): string {
  if (action.kind === "run") return "The workflow is running. Each step's card shows its progress.";
  if (action.kind === "add") return `I added ${action.module.title}.`;
  const name = plain(action.step.name);
  if (action.kind === "remove") return `I removed ${name}.`;
  const tense = hasChanged ? "now" : "already";
  if (action.kind !== "set") return `${name} is ${tense} ${action.kind === "enable" ? "on" : "off"}.`;
  const states = action.settings.map(
    ({ parameter, value }) =>
      `${labelOf(parameter)} is ${tense} **${showValue(value ?? parameter.default).replaceAll("_", " ")}**`,
  );
  return `In ${name}, ${states.join(" and ")}.`;
}

/** The call goes into the transcript as a model's would, so that a model can take the conversation over. */
function callTool(turn: Turn, name: string, args: object): Promise<ToolResult> {
  const call = { id: `call_${randomUUID().slice(0, 8)}`, name, arguments: JSON.stringify(args) };
  turn.transcript.push({ role: "assistant", text: "", calls: [call] });
  return turn.callTool(call);
}

async function act(actions: Action[], turn: Turn): Promise<Answer> {
  const done: string[] = [];
  let problems: string[] = [];
  for (const action of actions) {
    const result = await callTool(turn, ...toolFor(action));
    turn.context.signal.throwIfAborted();
    if (!result.ok) {
      const rest = action === actions.at(-1) ? "" : " I did nothing after that.";
      return { text: paragraphs(done.join(" "), `That did not work: ${plain(result.error.message)}${rest}`) };
    }
    const edit = editDataSchema.safeParse(result.data).data;
    problems = edit?.problems.map(({ message }) => plain(message)) ?? problems;
    done.push(confirm(action, edit?.changes.length !== 0));
  }
  const isRunning = actions.some(({ kind }) => kind === "run");
  return {
    text: paragraphs(done.join(" "), ...problems),
    suggestions: isRunning ? ["Show the picture", "Explain the workflow"] : ["Run it"],
  };
}

export async function answerByRules(
  text: string,
  earlier: ChatMessage[],
  situation: Situation,
  turn: Turn,
): Promise<void> {
  const offered = earlier.at(-1)?.suggestions ?? [];
  const understanding = understand(AGREEMENT.test(text) && offered.length === 1 ? offered[0] : text, situation);
  const answer = "answer" in understanding ? understanding.answer : await act(understanding.actions, turn);
  for (const lookup of answer.lookups ?? []) await callTool(turn, lookup.name, lookup.arguments);
  turn.say(answer.text);
  turn.transcript.push({ role: "assistant", text: answer.text, calls: [] });
  turn.message.suggestions = [...new Set(answer.suggestions)].slice(0, MOST_SUGGESTIONS);
}
