// After an edit of the finishing, makes the new picture without being asked, and tells what it measures.

import { z } from "zod";
import { messageOf } from "../../errors";
import { loadWorkflow } from "../../workflow/store";
import type { Quality } from "../../workflow/trials/schema";
import { endStep } from "../../workflow/trials/trial";
import type { Situation } from "../context";
import { measureWorkflow } from "../review/look";
import { needsOnlyFinishing } from "../review/show-change";
import { type Measure, showMeasure, showTarget, TARGETS } from "../review/targets";
import type { Turn } from "../turn";
import { callTool } from "./act";
import { tellKinds } from "./consult";
import { paragraphs } from "./explain";
import type { Action, Answer } from "./intent";
import { plain } from "./phrasing";

const shownSchema = z.object({ warnings: z.array(z.string()) });

const MOST_REMEMBERED = 20;
/** By the key of the picture's last step. One edit's "after" is the next one's "before". */
const remembered = new Map<string, Quality>();

/** Undefined where there is no finished picture or it cannot be measured, which is no reason to hold an edit back. */
async function measure({ context }: Turn): Promise<Quality | undefined> {
  if (!context.project) return undefined;
  const site = { ...context.project, signal: context.signal };
  try {
    const workflow = await loadWorkflow(site.dir);
    const { key } = endStep(workflow.steps);
    if (workflow.status !== "completed" || !key) return undefined;
    const quality = remembered.get(key) ?? (await measureWorkflow(site, workflow)).quality;
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    remembered.set(key, quality);
    return quality;
  } catch {
    context.signal.throwIfAborted();
    return undefined;
  }
}

function tellCourse(measures: Measure[], before: Quality = {}, after: Quality = {}): string {
  const told = measures.flatMap((each) => {
    const [was, now] = [before, after].map((quality) => showMeasure(each, quality[each]));
    if (typeof before[each] !== "number" || typeof after[each] !== "number" || was === now) return [];
    return `${TARGETS[each].label} went from ${was} to ${now} (target ${showTarget(each)}).`;
  });
  return told.join(" ");
}

/**
 * Called before the edits, since a symptom is measured in the picture as it is. What it gives is called after them.
 * There is nothing to show before the first run, or in the middle of one.
 */
export async function prepareShowing(
  actions: Action[],
  { workflow }: Situation,
  turn: Turn,
): Promise<((hasAmount: boolean) => Promise<Answer>) | undefined> {
  const dir = turn.context.project?.dir;
  if (!dir || workflow.status === "running" || actions.some(({ kind }) => kind === "run")) return undefined;
  if (!workflow.steps.some(({ key }) => key)) return undefined;
  const measures = [...new Set(actions.flatMap(({ wish }) => wish?.measures ?? []))];
  const kinds = actions.flatMap(({ wish }) => wish?.night ?? []);
  const before = measures.length > 0 ? await measure(turn) : undefined;
  const isTravel = actions.every(({ kind }) => kind === "undo");
  return async (hasAmount) => {
    const back = isTravel ? "Redo" : "Undo";
    const edited = await loadWorkflow(dir);
    if (edited.status === "completed") return { text: "", suggestions: [back] };
    if (!needsOnlyFinishing(edited))
      return { text: "That needs a new stack, so it waits until you run it.", suggestions: ["Run it", back] };
    try {
      const { warnings } = shownSchema.parse((await callTool(turn, "show_change", {})).data);
      const text = paragraphs(
        before && tellCourse(measures, before, await measure(turn)),
        ...warnings.map((warning) => `Warning: ${plain(warning)}`),
        kinds.length > 0 && (await tellKinds(turn, kinds, true)),
      );
      return { text, suggestions: [back, ...(hasAmount ? ["More of that", "Half of that"] : [])] };
    } catch (error) {
      turn.context.signal.throwIfAborted();
      return { text: `The new picture could not be made. ${plain(messageOf(error))}`, suggestions: [back, "Run it"] };
    }
  };
}
