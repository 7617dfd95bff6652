import { loadSituation } from "../lib/agent/context";
import { applyCure, findCure } from "../lib/agent/knowledge/cures";
import { loadWishes } from "../lib/agent/knowledge/entries";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { NoxaraError } from "../lib/errors";
import { editAsAgent, projectOf } from "./support/steps";

export default async function cureSymptom({ name = "" }: { name?: string }, context: ToolContext): Promise<ToolOutput> {
  const { wishes } = loadWishes();
  if (!Object.hasOwn(wishes, name))
    return {
      summary: "Listed the symptoms",
      data: {
        names: Object.keys(wishes)
          .join(" ")
          .match(/.{1,500}(?: |$)/g),
      },
    };
  const situation = await loadSituation(projectOf(context).id);
  const { cures, spent, ask } = wishes[name];
  return editAsAgent(context, (workflow) => {
    const actions = findCure(cures, { ...situation, workflow });
    if (actions.length === 0)
      throw new NoxaraError("conflict", spent ?? "The steps that could do that are as far as they go.");
    return applyCure(workflow, actions, `You asked: ${ask}.`);
  });
}
