// Plays conversations through the real chat and tools, each on its own copy of a tiny simulated project.
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { readChat, sendMessage } from "../../lib/agent/chat";
import type { ChatMessage } from "../../lib/agent/schema";
import type { ToolRegistry } from "../../lib/agent/tool";
import { packagePath } from "../../lib/paths";
import { projectDir } from "../../lib/projects/store";
import { loadWorkflow } from "../../lib/workflow/store";
import { readYamlFile } from "../../lib/yaml-file";
import { loadTools } from "../../tools/loader/registry";
import { onCopies, type ProjectKind, projectKindSchema } from "./projects";
import { factsOf, judge, type Verdict } from "./score";

export const PASS_MARK = 0.9;
const POLL_MS = 50;

const turnSchema = z.tuple([z.string(), z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]))]);
const fileSchema = z.record(z.string(), z.array(z.partialRecord(projectKindSchema, z.array(turnSchema))));

export type Conversation = { group: string; project: ProjectKind; turns: z.infer<typeof turnSchema>[] };
export type Result = { group: string; verdict: Verdict; log: string[] };

export function loadConversations(): Conversation[] {
  const groups = readYamlFile(packagePath("bench", "agent-eval", "conversations.yml"), fileSchema);
  return Object.entries(groups).flatMap(([group, entries]) =>
    entries
      .flatMap(Object.entries)
      .map(([project, turns]) => ({ group, project: projectKindSchema.parse(project), turns })),
  );
}

/** Sends a message, and waits for its answer and for the report of any run that it starts. */
export async function say(projectId: string, text: string, registry: ToolRegistry): Promise<ChatMessage> {
  const messages: ChatMessage[] = [];
  for await (const event of await sendMessage({ projectId, text, registry, signal: new AbortController().signal })) {
    if (event.type === "message") messages.push(event.message);
  }
  while ((await readChat(projectId)).pending) await sleep(POLL_MS);
  return messages[messages.length - 1];
}

export function showAnswer({ parts }: ChatMessage): string {
  const said = parts.map((part) =>
    part.type === "tool" ? `[${part.summary}]` : part.type === "text" ? part.text : part.message,
  );
  return said.join(" ").replace(/\n+/g, " ");
}

async function play({ group, turns }: Conversation, projectId: string, registry: ToolRegistry): Promise<Result> {
  const log: string[] = [];
  const look = async (): Promise<ReturnType<typeof factsOf>> => factsOf(await loadWorkflow(projectDir(projectId)));
  for (const [text, expected] of turns) {
    const before = await look();
    const answer = await say(projectId, text, registry);
    const { parts } = answer;
    const after = await look();
    for (const [key, tool] of Object.entries({ run: "execute_job", cancel: "cancel_job" })) {
      if (parts.some((part) => part.type === "tool" && part.name === tool)) after.set(key, { value: true });
    }
    const { verdict, faults } = judge(expected, before, after);
    // A model that cannot be reached changes nothing, which must not count as restraint.
    const hasFailed = parts.some(({ type }) => type === "error");
    log.push(`> ${text}`, `  ${showAnswer(answer)}`, ...faults.map((fault) => `  ! ${fault}`));
    if (verdict !== "pass" || hasFailed) return { group, log, verdict: verdict === "wrong" ? verdict : "miss" };
  }
  return { group, log, verdict: "pass" };
}

export async function evaluate(conversations: Conversation[], onResult?: (result: Result) => void): Promise<Result[]> {
  const registry = loadTools();
  return onCopies(conversations, async (conversation, id) => {
    const result = await play(conversation, id, registry);
    onResult?.(result);
    return result;
  });
}
