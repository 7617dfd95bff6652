// npm run eval:agent -- [--only TEXT] [--verbose]
import { parseArgs } from "node:util";
import { configuredAssistant, configuredModel } from "../../lib/agent/models/configured";
import { evaluate, loadConversations, PASS_MARK } from "./play";

const { values } = parseArgs({ options: { only: { type: "string" }, verbose: { type: "boolean" } } });
const conversations = loadConversations().filter(({ group, turns }) =>
  [group, ...turns.map(([text]) => text)].some((text) => text.includes(values.only ?? "")),
);
await configuredModel();
console.log(`Playing ${conversations.length} conversations with: ${(await configuredAssistant()).name}`);
const results = await evaluate(conversations, ({ verdict, log }) => {
  if (verdict !== "pass" || values.verbose) console.log(`\n${verdict.toUpperCase()}\n${log.join("\n")}`);
});
const count = (verdict: string, group?: string): number =>
  results.filter((result) => result.verdict === verdict && (!group || result.group === group)).length;
const row = (group?: string): object => ({
  passed: count("pass", group),
  missed: count("miss", group),
  "wrong edits": count("wrong", group),
});
console.table({ ...Object.fromEntries(results.map(({ group }) => [group, row(group)])), all: row() });
process.exitCode = count("wrong") === 0 && count("pass") / results.length >= PASS_MARK ? 0 : 1;
