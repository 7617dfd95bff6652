import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { countOf } from "../lib/agent/wording";
import { sum } from "../lib/imaging/statistics";
import { gatherAcquisition } from "../lib/projects/acquisition/details";
import { projectOf } from "./support/steps";

type Arguments = { target?: string; filter_ids?: string[] };

export default async function getAcquisition(
  { target, filter_ids }: Arguments,
  context: ToolContext,
): Promise<ToolOutput> {
  const { sessions, ...data } = await gatherAcquisition(projectOf(context).id, { target, filterIds: filter_ids });
  return { summary: `Acquisition details of ${countOf(sum(sessions.map(({ frames }) => frames)), "frame")}`, data };
}
