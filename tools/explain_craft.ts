import { loadSituation } from "../lib/agent/context";
import { tellCraft } from "../lib/agent/knowledge/craft";
import { loadCraft } from "../lib/agent/knowledge/entries";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";

export default async function explainCraft(
  { topic = "" }: { topic?: string },
  { project }: ToolContext,
): Promise<ToolOutput> {
  const entries = loadCraft();
  if (!Object.hasOwn(entries, topic))
    return { summary: "Listed the topics", data: { topics: Object.keys(entries).join(" ") } };
  const text = project ? tellCraft(entries[topic], await loadSituation(project.id)) : entries[topic].text;
  return { summary: `Looked up: ${entries[topic].ask}`, data: { sentences: text.split(/(?<=\.)\s+(?=[A-Z-])/) } };
}
