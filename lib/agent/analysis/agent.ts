// The project analysis agent: it looks through a folder with three tools and hands in the form.
import { z } from "zod";
import { COMPACT_REQUEST_TOKENS, fitRequest, REQUEST_TOKENS } from "../budget";
import { ModelFailure } from "../models/failure";
import { type Item, type Model, parseArguments } from "../models/model";
import { ANALYSIS_AGENT, readPrompt } from "../personas";
import { quoteData } from "../quote";
import type { FieldProblem, ToolRegistry, ToolSpec } from "../tool";
import { unsupportedValues } from "./check";
import type { HeaderFacts } from "./from-headers";
import { type AnalysisEvent, type Answer, answerSchema } from "./schema";

const MOST_CORRECTIONS = 2;
const MOST_REQUESTS = 10;
const MOST_QUOTED_CHARACTERS = 2400;

const { $schema: _dialect, ...answerParameters } = z.toJSONSchema(answerSchema, { io: "input" });
const SUBMIT: ToolSpec = {
  name: "submit_analysis",
  description: "Hand in the filled form",
  parameters: answerParameters,
  effects: [],
};

export type Verdict = { answer: Answer } | { problems: FieldProblem[] };

function judge(text: string, facts: HeaderFacts): Verdict {
  const parsed = answerSchema.safeParse(parseArguments(text), { reportInput: true });
  const problems = parsed.success
    ? unsupportedValues(parsed.data, facts)
    : parsed.error.issues.map(({ path, message, input }) => ({
        field: path.join(".") || "arguments",
        expected: message.replace(/^Invalid input: expected |, received \w+$/g, ""),
        got: JSON.stringify(input) ?? "nothing",
      }));
  return parsed.success && problems.length === 0 ? { answer: parsed.data } : { problems };
}

function taskFor({ analysis: { folder, templates, warnings } }: HeaderFacts): Item {
  const data = { folder, templates: templates.map(({ name, title }) => ({ name, title })), warnings };
  return {
    role: "user",
    text: `Fill in the form.\n<folder_data>${quoteData(data, MOST_QUOTED_CHARACTERS)}</folder_data>`,
  };
}

/** Ends with an answer that the headers support, or with what was wrong with the last one. */
export async function* askAgent(
  model: Model,
  facts: HeaderFacts,
  registry: ToolRegistry,
  signal: AbortSignal,
): AsyncGenerator<AnalysisEvent, Verdict> {
  const toolbox = registry.toolbox(ANALYSIS_AGENT.policy);
  const context = { folders: [facts.analysis.folder], signal };
  const items = [taskFor(facts)];
  const request = { instructions: readPrompt(ANALYSIS_AGENT), items, tools: [...toolbox.tools, SUBMIT] };
  const tokens = model.compact ? COMPACT_REQUEST_TOKENS : REQUEST_TOKENS;
  let corrections = 0;
  for (let count = 0; count < MOST_REQUESTS; count++) {
    signal.throwIfAborted();
    const { reply } = await model(fitRequest(request, [], tokens), { signal, onText: () => {} });
    if (reply.text.trim() || reply.calls.length > 0) items.push(reply);
    if (reply.calls.length === 0) {
      if (++corrections > MOST_CORRECTIONS) break;
      items.push({ role: "user", text: `Hand in the form by calling ${SUBMIT.name}.` });
    }
    for (const { id, name, arguments: text } of reply.calls) {
      let data: unknown;
      if (name === SUBMIT.name) {
        const verdict = judge(text, facts);
        if ("answer" in verdict || ++corrections > MOST_CORRECTIONS) return verdict;
        data = { error: { code: "invalid", message: "Correct these values and hand in again.", ...verdict } };
        yield { type: "progress", message: "Sent the answer back to be corrected" };
      } else {
        const result = await toolbox.call(name, parseArguments(text) ?? text, context);
        data = result.ok ? result.data : { error: result.error };
        if (result.ok) yield { type: "progress", message: result.summary };
      }
      items.push({ role: "tool", call_id: id, text: quoteData(data, MOST_QUOTED_CHARACTERS) });
    }
  }
  throw new ModelFailure("loop", "The model did not hand in the form.");
}
