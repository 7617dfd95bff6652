import { posix } from "node:path";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { diagnoseProject } from "../lib/diagnosis/diagnose";
import { KIND_TITLES } from "../lib/diagnosis/schema";
import { projectOf } from "./support/steps";

const MOST_FRAMES_NAMED = 5;

export default async function diagnoseNight(_args: object, context: ToolContext): Promise<ToolOutput> {
  const { findings, checks, outlook, stacks, note } = await diagnoseProject(projectOf(context).id);
  const titles = findings.map(({ kind }) => KIND_TITLES[kind].toLowerCase());
  return {
    summary: stacks.length === 0 ? "No diagnosis yet" : `Found ${titles.join(", ") || "no fault"}`,
    data: {
      note: note ?? undefined,
      findings: findings.map(({ frames, ...finding }) => ({
        ...finding,
        frames: frames.slice(0, MOST_FRAMES_NAMED).map((path) => posix.basename(path)),
        frame_count: frames.length,
      })),
      outlook,
      checks,
    },
  };
}
