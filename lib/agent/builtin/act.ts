// Carries actions out through the same tools as a model has, and says what came of each.

import { randomUUID } from "node:crypto";
import { z } from "zod";
import { diagnoseProject } from "../../diagnosis/diagnose";
import type { Kind } from "../../diagnosis/schema";
import { messageOf, NoxaraError } from "../../errors";
import { findFrame } from "../../workflow/frame-choice";
import type { FrameRule } from "../../workflow/frame-rules";
import { readFrameTable } from "../../workflow/frame-table";
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { startingNumber } from "../knowledge/cures";
import type { ToolOutput } from "../tool";
import type { Turn } from "../turn";
import { presentNumber } from "./amounts";
import { branchOf } from "./branches";
import { paragraphs } from "./explain";
import { type FrameList, frameListSchema, tellSpread } from "./frames";
import type { Action, Answer, Setting } from "./intent";
import type { Memory } from "./memory";
import { labelOf, plain, showSetting } from "./phrasing";

const JUDGED_BY = {
  fwhm: "the size of the stars",
  roundness: "the shape of the stars",
  stars: "the number of stars",
  background: "the brightness of the sky",
  weight: "the weight in the stack",
};

const SPOILERS: Partial<Record<FrameRule["by"], Kind[]>> = {
  stars: ["cloud", "dew"],
  background: ["moonrise"],
  roundness: ["trailing", "wind"],
};

const editDataSchema = z.object({
  changes: z.array(z.object({ step_id: z.string(), change: z.string() })),
  problems: z.array(z.object({ message: z.string() })),
});
type Edit = z.infer<typeof editDataSchema>;
type Job = { turn: Turn; situation: Situation; memory: Memory; edits: Edit[]; added: Map<Action, string> };

/** The call goes into the transcript as a model's would, so that a model can take the conversation over. */
export async function callTool(turn: Turn, name: string, args: object): Promise<ToolOutput> {
  const call = { id: `call_${randomUUID().slice(0, 8)}`, name, arguments: JSON.stringify(args) };
  turn.transcript.push({ role: "assistant", text: "", calls: [call] });
  const result = await turn.callTool(call);
  if (!result.ok) throw new NoxaraError("failed", result.error.message);
  return result;
}

export async function listFrames(turn: Turn, args: { sort_by?: string; limit: number }): Promise<FrameList> {
  return frameListSchema.parse((await callTool(turn, "list_frames", args)).data);
}

async function edit(job: Job, name: string, args: object): Promise<{ summary: string; hasChanged: boolean }> {
  const { summary, data } = await callTool(job.turn, name, args);
  const part = job.turn.message.parts.at(-1);
  // Names such as sigma_clip read as words. A file's name has digits or an ending, and stays.
  if (part?.type === "tool")
    part.summary = summary.replace(/(?<=^| )[a-z]+(_[a-z]+)+(?=[ ;]|$)/g, (name) => name.replaceAll("_", " "));
  const result = editDataSchema.safeParse(data).data;
  const hasChanged = Boolean(result?.changes.length);
  if (result && hasChanged) job.edits.push(result);
  return { summary: `${plain(summary)}.`, hasChanged };
}

function parametersOf(settings: Setting[]): Record<string, unknown> {
  return Object.fromEntries(settings.map(({ parameter, value }) => [parameter.name, value]));
}

/** With `step`, a number comes with what it was there. */
function tell(settings: Setting[], tense: string, step?: Step): string {
  const states = settings.map(({ parameter, value }) => {
    const was = step && typeof value === "number" ? presentNumber(parameter, step) : undefined;
    const shown = `**${showSetting(parameter, value ?? parameter.default)}**`;
    if (was === value) return `${labelOf(parameter)} stays at ${shown}`;
    return `${labelOf(parameter)} is ${tense} ${shown}${was === undefined ? "" : ` (it was ${showSetting(parameter, was)})`}`;
  });
  return new Intl.ListFormat("en-GB").format(states);
}

async function setReference(frame: string, job: Job): Promise<string> {
  const { workflow, modules } = job.situation;
  const rows = findFrame(await readFrameTable(job.turn.context.project?.dir ?? "", workflow), frame);
  const takers = workflow.steps.filter((step) =>
    modules.find(({ name }) => name === step.module)?.parameters.some(({ name }) => name === "reference"),
  );
  const [{ name, path }] = rows;
  const step = takers.find((taker) => takers.length === 1 || path.split("/").includes(branchOf(taker) ?? ""));
  if (!step) throw new NoxaraError("not_found", `No step aligns ${name}.`);
  await edit(job, "modify_workflow_step", { step: step.id, parameters: { reference: name } });
  return `${plain(name)} is the reference frame.`;
}

/** Cloud, a bright sky and trailing show better in the course of the night than in any one measure. */
async function spoiledFrames({ by, ...amounts }: FrameRule, { project }: Situation): Promise<string[]> {
  if (!SPOILERS[by] || Object.values(amounts).some((value) => value !== undefined)) return [];
  const { findings } = await diagnoseProject(project.id);
  return findings.flatMap(({ kind, frames }) =>
    SPOILERS[by]?.includes(kind) && frames.length <= project.file_summary.lights / 2 ? frames : [],
  );
}

/** What one request has undone comes back together. */
async function travel({ kind, times }: Action & { kind: "undo" | "redo" }, job: Job): Promise<string> {
  const { batch } = job.memory;
  const isBatch = batch?.revision === job.situation.workflow.revision && batch?.undone === (kind === "redo");
  const count = times ?? (isBatch ? batch.size : 1);
  for (let done = 0; done < count; done++) await edit(job, "undo_edit", { redo: kind === "redo" });
  return `I ${kind === "redo" ? "redid" : "undid"} the last ${count === 1 ? "change" : `${count} changes`}.`;
}

async function perform(action: Action, job: Job): Promise<string> {
  switch (action.kind) {
    case "set": {
      const { step, settings } = action;
      const { hasChanged } = await edit(job, "modify_workflow_step", {
        step: step.id,
        parameters: parametersOf(settings),
      });
      const limit = !hasChanged && settings.some(({ isRelative }) => isRelative) ? ", which is as far as it goes" : "";
      return `In ${plain(step.name)}, ${hasChanged ? tell(settings, "now", step) : tell(settings, "already")}${limit}.${step.disabled ? " That step is turned off." : ""}`;
    }
    case "enable":
    case "disable": {
      const disabled = action.kind === "disable";
      const { hasChanged } = await edit(job, "modify_workflow_step", { step: action.step.id, disabled });
      return `${plain(action.step.name)} is ${hasChanged ? "now" : "already"} ${disabled ? "off" : "on"}.`;
    }
    case "add": {
      const { module, settings, after } = action;
      const reason = "You asked for it in the chat.";
      await edit(job, "add_workflow_step", {
        module: module.name,
        parameters: parametersOf(settings),
        after: after?.id,
        reason,
      });
      const own = job.edits.at(-1)?.changes.find(({ change }) => change.startsWith(`Added ${module.title}`));
      if (own) job.added.set(action, own.step_id);
      return `I added ${module.title}${after ? ` after ${plain(after.name)}` : ""}.${settings.length > 0 ? ` Its ${tell(settings, "set to")}.` : ""}`;
    }
    case "remove":
      await edit(job, "remove_workflow_step", { step: action.step.id });
      return `I removed ${plain(action.step.name)}.`;
    case "move":
      return (await edit(job, "move_workflow_step", { step: action.step.id, after: action.after?.id })).summary;
    case "mask": {
      const { step, source, selection } = action;
      if (selection) {
        await edit(job, "modify_workflow_step", { step: step.id, mask: selection.parameters });
        return `${plain(step.name)} now acts only on ${plain(selection.words)}. **Show the mask** on its card shows where that is, and lets you draw.`;
      }
      await edit(job, "modify_workflow_step", { step: step.id, inputs: { mask: source?.id ?? null } });
      return `${plain(step.name)} now acts ${source ? `only where the result of ${plain(source.name)} is bright` : "everywhere"}.`;
    }
    case "leave_out":
    case "take_back":
      return (await edit(job, "select_frames", { [action.kind]: action.frames })).summary;
    case "leave_out_worst":
      return perform({ kind: "leave_out_by_rule", rule: { by: "fwhm", worst: action.count } }, job);
    case "leave_out_by_rule": {
      const spoiled = await spoiledFrames(action.rule, job.situation);
      if (spoiled.length > 0)
        return `${await perform({ kind: "leave_out", frames: spoiled }, job)} I went by the night's diagnosis.`;
      const { summary, hasChanged } = await edit(job, "select_frames", action.rule);
      const judged = `I judged by ${JUDGED_BY[action.rule.by]}.`;
      return hasChanged
        ? `${summary} ${judged}`
        : `No frame in use is that bad. ${await tellSpread(job.turn, action.rule.by)}`;
    }
    case "disconnect": {
      const inputs = Object.fromEntries(action.ports.map((port) => [port, null]));
      await edit(job, "modify_workflow_step", { step: action.step.id, inputs });
      return `${plain(action.step.name)} no longer uses the ${plain(action.ports.join(" and "))}. Their files stay in the project.`;
    }
    case "add_frames": {
      const { summary, data } = await callTool(job.turn, "add_frames", { folder_path: action.folder });
      return [summary, ...z.object({ warnings: z.array(z.string()) }).parse(data).warnings].map(plain).join(" ");
    }
    case "refinish":
      await edit(job, "use_template", { name: action.template, finishing_only: true });
      return "The workflow has the new finishing. Its stack, crop and exports are as they were.";
    case "reference":
      return setReference(action.frame, job);
    case "undo":
    case "redo":
      return travel(action, job);
    case "cancel":
      return `${plain((await callTool(job.turn, "cancel_job", {})).summary)}.`;
    case "run":
      await callTool(job.turn, "execute_job", { from_step: action.from?.id });
      return "The workflow is running. I will tell you how it went.";
  }
}

function memoryOf(actions: Action[], { edits, added, situation, memory }: Job): Memory {
  if (actions.every(({ kind }) => kind === "run" || kind === "cancel"))
    return { ...memory, outcome: "answered", compared: undefined };
  const undone = actions.every(({ kind }) => kind === "undo");
  // The edits of one request become one, but several undos stay several.
  const isTravel = actions.every(({ kind }) => kind === "undo" || kind === "redo");
  const batch =
    edits.length > 0
      ? { size: isTravel ? edits.length : 1, revision: situation.workflow.revision + edits.length, undone }
      : memory.batch;
  const sets = actions.flatMap((action) => {
    const step = action.kind === "set" ? action.step : undefined;
    const id = step?.id ?? added.get(action);
    return "settings" in action && id ? action.settings.map((setting) => ({ ...setting, step, id })) : [];
  });
  const moves = sets.flatMap(({ step, id, module, parameter, value: to }) => {
    const from = startingNumber(module, parameter, step);
    return from !== undefined && typeof to === "number" && to !== from
      ? { step: id, parameter: parameter.name, from, to }
      : [];
  });
  const last = actions.findLast(({ kind }) => kind !== "run");
  let focus = undone ? memory.focus : undefined;
  if (last?.kind === "set") {
    const { module, parameter } = last.settings[last.wish ? 0 : last.settings.length - 1];
    const steps = sets.filter((set) => set.parameter === parameter).map(({ id }) => id);
    focus = { module: module.name, parameter: parameter.name, steps };
  } else if (last?.kind === "add") focus = { module: last.module.name, steps: [] };
  else if (last && "step" in last) focus = { module: last.step.module, steps: [last.step.id] };
  const frames = last && "frames" in last ? last.frames : undefined;
  return { focus, frames, moves, batch, wish: last?.wish?.ask, outcome: "edited" };
}

export async function act(
  actions: Action[],
  turn: Turn,
  situation: Situation,
  memory: Memory,
): Promise<{ answer: Answer; memory: Memory; hasEdited?: boolean }> {
  const job: Job = { turn, situation, memory, edits: [], added: new Map() };
  const done: string[] = [];
  for (const [index, action] of actions.entries()) {
    try {
      done.push(await perform(action, job));
      turn.context.signal.throwIfAborted();
    } catch (error) {
      turn.context.signal.throwIfAborted();
      const rest = action === actions.at(-1) ? "" : " I did nothing after that.";
      const text = paragraphs(done.join(" "), `That did not work: ${plain(messageOf(error))}${rest}`);
      return { answer: { text }, memory: memoryOf(actions.slice(0, index), job) };
    }
  }
  const problems = job.edits.at(-1)?.problems.map(({ message }) => plain(message)) ?? [];
  const suggestions = actions.some(({ kind }) => kind === "run")
    ? ["Explain the workflow", "Cancel the run"]
    : ["Run it"];
  return {
    answer: { text: paragraphs(done.join(" "), ...problems), suggestions },
    memory: memoryOf(actions, job),
    hasEdited: job.edits.length > 0,
  };
}
