// Plays messages and prints each answer beside what was wanted, for a reader to score: npm run eval:wordings -- [FILE]

import { readFileSync } from "node:fs";
import type { ToolRegistry } from "../../lib/agent/tool";
import { packagePath } from "../../lib/paths";
import { loadTools } from "../../tools/loader/registry";
import { say, showAnswer } from "./play";
import { onCopies, projectKindSchema } from "./projects";

const path = process.argv[2] ?? packagePath("bench", "agent-eval", "wordings.tsv");
const lines = readFileSync(path, "utf8")
  .split("\n")
  .filter((line) => line && !line.startsWith("#"));
const rows = lines.map((line, index) => {
  const [project, message, wanted] = line.split("\t");
  return { number: index + 1, project: projectKindSchema.parse(project), turns: message.split(" >> "), wanted };
});
const tools = loadTools();
/** What is scored is the edit and the answer, so a tool that would run steps only says that it was called. */
const registry: ToolRegistry = {
  toolbox(policy) {
    const { tools: specs, call } = tools.toolbox(policy);
    const runs = (name: string): boolean => specs.some((spec) => spec.name === name && spec.effects.includes("run"));
    const data = { warnings: [], misses: [], undone_by_user: [] };
    return {
      tools: specs,
      call: async (name, args, context) =>
        runs(name) ? { ok: true, summary: `Called ${name} ${JSON.stringify(args)}`, data } : call(name, args, context),
    };
  },
};
await onCopies(rows, async ({ number, project, turns, wanted }, id) => {
  console.log(`\n${number}. (${project}) Wanted: ${wanted}`);
  for (const text of turns) {
    const answer = await say(id, text, registry);
    console.log(`> ${text}\n${showAnswer(answer)}\nButtons: ${answer.suggestions?.join(" | ") ?? ""}`);
  }
});
