import { rename } from "node:fs/promises";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { isNoxaraError, NoxaraError } from "../errors";
import { readJsonFile, writeJsonFile } from "../json-file";
import { describeModule } from "../modules/module";
import { findModule, MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { type Change, diffWorkflows, type HistoryEntry, historyEntrySchema } from "./changes";
import { isSameStep, withoutRecord, withRecordsOf } from "./records";
import { type Author, type Problem, type Step, stepSchema, type Workflow, workflowSchema } from "./schema";
import { stillHasOutputs } from "./staging";
import { updateWorkflow } from "./store";
import { judgeSteps, statusOf } from "./truth/judging";
import { errorsIn, fieldProblems, validateWorkflow } from "./validate";

const HISTORY_FORMAT_VERSION = 1;
const MOST_ENTRIES = 200;

const originSchema = workflowSchema.pick({ template: true, template_reason: true }).strip();

const historySchema = z.looseObject({
  format_version: z.number().default(HISTORY_FORMAT_VERSION),
  /** `steps` and `origin` are the other side of the edit: what undo restores or, once it is undone, what redo does. */
  entries: z
    .array(historyEntrySchema.extend({ steps: z.array(stepSchema), origin: originSchema.optional() }).loose())
    .default([]),
});
type History = z.infer<typeof historySchema>;

/** With `revision`, an edit made to an older state is refused. */
export type EditOptions = { revision?: number };
export type EditResult = { workflow: Workflow; problems: Problem[]; changes: Change[] };

function historyPath(dir: string): string {
  return diskPath(dir, "history.json");
}

async function loadHistory(dir: string): Promise<History> {
  const path = historyPath(dir);
  try {
    return await readJsonFile(path, historySchema, { newestFormat: HISTORY_FORMAT_VERSION });
  } catch (error) {
    if (!isNoxaraError(error) || !["not_found", "bad_file"].includes(error.code)) throw error;
    // A damaged history must not stop editing, so it is set aside.
    if (error.code === "bad_file") await rename(path, `${path}.damaged-${Date.now()}`);
    return historySchema.parse({});
  }
}

/** A changed parameter also gets the label that its form shows. */
function changesBetween(before: Workflow, after: Workflow): Change[] {
  return diffWorkflows(before, after, (name) => findModule(name)?.parameters.safeParse({}).data ?? {}).map((change) => {
    const module = findModule(after.steps.find(({ id }) => id === change.step_id)?.module ?? "");
    const declared = module && describeModule(module).parameters.find(({ name }) => name === change.parameter);
    return change.kind === "parameter" && declared ? { ...change, label: declared.label } : change;
  });
}

/** The steps with their records: from the present workflow or, for one that comes back, its own while that holds. */
function withRecords(dir: string, edited: Step[], present: Step[], returning: Step[]): Step[] {
  const isBack = (step: Step): boolean =>
    !present.some((other) => isSameStep(step, other)) && stillHasOutputs(dir, step);
  return withRecordsOf(edited, [...present, ...returning.filter(isBack)]);
}

/** For the history. Only a step that is about to leave the workflow takes its record along. */
function sideOf(before: Workflow, after: Step[]): Step[] {
  return before.steps.map((step) => (after.some((other) => isSameStep(step, other)) ? withoutRecord(step) : step));
}

/** `change` gives the edited workflow and the history that goes with it, or nothing if there is no change. */
async function commit(
  dir: string,
  options: EditOptions,
  change: (
    workflow: Workflow,
    history: History,
  ) => { edited: Workflow; history: History; returning?: Step[] } | undefined,
): Promise<EditResult> {
  let changes: Change[] = [];
  let problems: Problem[] = [];
  const workflow = await updateWorkflow(dir, async (before) => {
    if (options.revision !== undefined && options.revision !== before.revision) {
      const cause = `it is at revision ${before.revision}, and this edit was made to revision ${options.revision}`;
      throw new NoxaraError("conflict", `The workflow has changed: ${cause}. Look at it again and repeat the edit.`);
    }
    const result = change(before, await loadHistory(dir));
    problems = validateWorkflow(result?.edited ?? before, dir);
    if (!result) return before;
    changes = changesBetween(before, result.edited);
    const { steps, affectsResults } = judgeSteps(
      dir,
      before.steps,
      withRecords(dir, result.edited.steps, before.steps, result.returning ?? []),
      MODULES,
    );
    const keepsStatus = before.status === "running" || (!affectsResults && before.status !== "draft");
    const { status, error } = keepsStatus ? before : { status: statusOf(steps, problems), error: undefined };
    await writeJsonFile(historyPath(dir), result.history);
    return { ...result.edited, steps, status, error, revision: before.revision + 1 };
  });
  return { workflow, problems, changes };
}

function definitionOf(workflow: Workflow): unknown {
  return JSON.parse(JSON.stringify({ ...workflow, steps: workflow.steps.map(withoutRecord) }));
}

/** The only way to edit a workflow. */
export function editWorkflow(
  dir: string,
  author: Author,
  edit: (workflow: Workflow) => Workflow,
  options: EditOptions = {},
): Promise<EditResult> {
  return commit(dir, options, (before, history) => {
    const edited = edit(structuredClone(before));
    const faulty = new Set(fieldProblems(before.steps, MODULES).map(({ step_id }) => step_id));
    const faults = errorsIn(fieldProblems(edited.steps, MODULES).filter(({ step_id }) => !faulty.has(step_id)));
    if (faults.length > 0) throw new NoxaraError("invalid", faults.join(" "));
    if (isDeepStrictEqual(definitionOf(before), definitionOf(edited))) return undefined;
    const changes = changesBetween(before, edited);
    if (changes.length === 0) return { edited, history };
    const steps = sideOf(before, edited.steps);
    const entry = {
      revision: before.revision + 1,
      author,
      at: new Date().toISOString(),
      changes,
      undone: false,
      steps,
      origin: originSchema.parse(before),
    };
    const entries = [...history.entries.filter(({ undone }) => !undone), entry].slice(-MOST_ENTRIES);
    return { edited, history: { ...history, entries } };
  });
}

/** Makes the agent's latest edits, those after this revision, into one, so that one Undo takes a request back. */
export async function joinEdits(dir: string, sinceRevision: number): Promise<void> {
  await updateWorkflow(dir, async (workflow) => {
    if (workflow.revision < sinceRevision + 2) return workflow;
    const history = await loadHistory(dir);
    const done = history.entries.filter(({ undone }) => !undone);
    const start = done.findLastIndex(({ author, revision }) => author !== "agent" || revision <= sinceRevision) + 1;
    const [first, ...others] = done.slice(start);
    if (others.length === 0) return workflow;
    // A step that a later edit removed has its record in that edit.
    const recorded = others.flatMap(({ steps }) => steps.filter(({ key }) => key !== undefined));
    const joined = {
      ...first,
      revision: others[others.length - 1].revision,
      changes: [first, ...others].flatMap(({ changes }) => changes),
      steps: withRecordsOf(first.steps, [...first.steps.filter(({ key }) => key !== undefined), ...recorded]),
    };
    await writeJsonFile(historyPath(dir), {
      ...history,
      entries: history.entries.toSpliced(start, others.length + 1, joined),
    });
    return workflow;
  });
}

/** After a project's own files have changed: marks the steps that read them as outdated. It is no edit to undo. */
export function judgeAgain(dir: string): Promise<EditResult> {
  return commit(dir, {}, (edited, history) => ({ edited, history }));
}

function travel(dir: string, author: Author, direction: "undo" | "redo", options: EditOptions): Promise<EditResult> {
  return commit(dir, options, (before, history) => {
    const { entries } = history;
    const undone = direction === "undo";
    const entry = undone ? entries.findLast((each) => !each.undone) : entries.find((each) => each.undone);
    if (!entry) throw new NoxaraError("conflict", `There is nothing to ${direction}.`);
    const swapped = {
      ...entry,
      undone,
      undone_by: undone ? author : undefined,
      steps: sideOf(before, entry.steps),
      origin: originSchema.parse(before),
    };
    const { template, template_reason } = entry.origin ?? before;
    return {
      edited: { ...before, template, template_reason, steps: entry.steps },
      returning: entry.steps.map((step) => (step.status === "running" ? { ...step, status: "pending" } : step)),
      history: { ...history, entries: entries.with(entries.indexOf(entry), swapped) },
    };
  });
}

export function undo(dir: string, author: Author, options: EditOptions = {}): Promise<EditResult> {
  return travel(dir, author, "undo", options);
}

export function redo(dir: string, author: Author, options: EditOptions = {}): Promise<EditResult> {
  return travel(dir, author, "redo", options);
}

/** Oldest first. */
export async function readHistory(
  dir: string,
): Promise<{ entries: HistoryEntry[]; can_undo: boolean; can_redo: boolean }> {
  const entries = (await loadHistory(dir)).entries.map((entry) => historyEntrySchema.parse(entry));
  return { entries, can_undo: entries.some(({ undone }) => !undone), can_redo: entries.some(({ undone }) => undone) };
}
