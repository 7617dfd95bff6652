// Plays conversations through the real chat and tools, each on its own copy of a tiny simulated project.
import { cp, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { readChat, sendMessage } from "../../lib/agent/chat";
import type { ChatMessage } from "../../lib/agent/schema";
import { simulateNight } from "../../lib/frames/simulator/night";
import { packagePath } from "../../lib/paths";
import { createProject } from "../../lib/projects/create";
import { projectDir, projectFile, projectsFolder } from "../../lib/projects/store";
import { startRun } from "../../lib/workflow/runs";
import { loadWorkflow, workflowPath } from "../../lib/workflow/store";
import { readYamlFile } from "../../lib/yaml-file";
import { loadTools } from "../../tools/loader/registry";
import { factsOf, judge, type Verdict } from "./score";

export const PASS_MARK = 0.9;
const POLL_MS = 50;

const projectKindSchema = z.enum(["new", "finished", "filters"]);
type ProjectKind = z.infer<typeof projectKindSchema>;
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

async function makeProject(kind: ProjectKind, scratch: string): Promise<string> {
  const folderPath = join(scratch, kind);
  for (const filter of kind === "filters" ? ["Ha", "OIII"] : [null]) {
    await simulateNight(folderPath, {
      width: 160,
      height: 120,
      stars: 50,
      lights: filter ? 3 : 6,
      seeingSpread: 0.05,
      filter,
    });
  }
  const { id } = await createProject({ folderPath, name: kind, template: "basic" });
  if (kind !== "finished") return id;
  const { status, error } = await (await startRun(projectDir(id))).finished;
  if (status !== "completed") throw new Error(`The simulated night did not stack: ${error}`);
  return id;
}

async function copyProject(original: string, id: string): Promise<void> {
  const dir = join(projectsFolder(), id);
  await cp(projectDir(original), dir, { recursive: true, preserveTimestamps: true });
  for (const path of [projectFile(dir), workflowPath(dir)]) {
    await writeFile(path, (await readFile(path, "utf8")).replaceAll(`"${original}"`, `"${id}"`));
  }
}

async function play(
  { group, turns }: Conversation,
  projectId: string,
  registry: ReturnType<typeof loadTools>,
): Promise<Result> {
  const log: string[] = [];
  const look = async (): Promise<ReturnType<typeof factsOf>> => factsOf(await loadWorkflow(projectDir(projectId)));
  for (const [text, expected] of turns) {
    const before = await look();
    let parts: ChatMessage["parts"] = [];
    for await (const event of await sendMessage({ projectId, text, registry, signal: new AbortController().signal })) {
      if (event.type === "message") parts = event.message.parts;
    }
    while ((await readChat(projectId)).pending) await sleep(POLL_MS);
    const after = await look();
    for (const [key, tool] of Object.entries({ run: "execute_job", cancel: "cancel_job" })) {
      if (parts.some((part) => part.type === "tool" && part.name === tool)) after.set(key, { value: true });
    }
    const said = parts.map((part) =>
      part.type === "tool" ? `[${part.summary}]` : part.type === "text" ? part.text : part.message,
    );
    const { verdict, faults } = judge(expected, before, after);
    // A model that cannot be reached changes nothing, which must not count as restraint.
    const hasFailed = parts.some(({ type }) => type === "error");
    log.push(`> ${text}`, `  ${said.join(" ").replace(/\n+/g, " ")}`, ...faults.map((fault) => `  ! ${fault}`));
    if (verdict !== "pass" || hasFailed) return { group, log, verdict: verdict === "wrong" ? verdict : "miss" };
  }
  return { group, log, verdict: "pass" };
}

/** The projects are made in the storage folder in use, where the model's settings are, and are removed again. */
export async function evaluate(conversations: Conversation[], onResult?: (result: Result) => void): Promise<Result[]> {
  const scratch = await mkdtemp(join(tmpdir(), "noxara-eval-"));
  const originals = new Map<ProjectKind, string>();
  const made: string[] = [];
  const registry = loadTools();
  const results: Result[] = [];
  try {
    for (const [index, conversation] of conversations.entries()) {
      const original = originals.get(conversation.project) ?? (await makeProject(conversation.project, scratch));
      originals.set(conversation.project, original);
      const id = `${original}_eval_${index}`;
      made.push(original, id);
      await copyProject(original, id);
      const result = await play(conversation, id, registry);
      results.push(result);
      onResult?.(result);
    }
    return results;
  } finally {
    await Promise.all(
      [scratch, ...new Set(made.map((id) => join(projectsFolder(), id)))].map((path) =>
        rm(path, { recursive: true, force: true }),
      ),
    );
  }
}
