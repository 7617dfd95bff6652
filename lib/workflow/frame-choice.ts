// The edit that leaves frames out of their stack, or takes them back.
import { posix } from "node:path";
import { NoxaraError } from "../errors";
import { whyLeftOut } from "../frames/frame-selection";
import { modifyStep } from "./edits";
import { type FrameRow, frameWishes, refusalOf } from "./frame-table";
import { ancestorsOf, requireStep } from "./graph";
import type { Step, Workflow } from "./schema";

const MOST_NAMES_SHOWN = 4;

export type FrameChoice = { leaveOut: FrameRow[]; takeBack: FrameRow[] };

export function examples(paths: string[]): string {
  const more = paths.length > MOST_NAMES_SHOWN ? ` and ${paths.length - MOST_NAMES_SHOWN} more` : "";
  return paths.slice(0, MOST_NAMES_SHOWN).join(", ") + more;
}

function runOfFrames(rows: FrameRow[], place: string, rest: string): FrameRow[] {
  const inTime = rows.toSorted((a, b) => (a.date && b.date ? a.date.localeCompare(b.date) : 0));
  if (place === "first" || place === "last") {
    const count = Number(rest) || 0;
    return place === "first" ? inTime.slice(0, count) : inTime.slice(Math.max(0, inTime.length - count));
  }
  const at = inTime.indexOf(findFrame(rows, rest)[0]);
  return place === "before" ? inTime.slice(0, at) : inTime.slice(place === "after" ? at + 1 : at);
}

/**
 * The rows of one file, one for each stack that it feeds: by its name or path, its number, or a part of either.
 * "first 3", "last 2", "after 8", "from 9" and "before 3" are runs of lights, in the order taken.
 */
export function findFrame(rows: FrameRow[], reference: string): FrameRow[] {
  const wanted = reference.trim().replaceAll("\\", "/").toLowerCase();
  const [, place, rest] = /^(first|last|after|before|from) (\S+)$/.exec(wanted) ?? [];
  const run = place ? runOfFrames(rows, place, rest) : [];
  if (run.length > 0) return run;
  const isNumber = /^\d+$/.test(wanted);
  const stem = (path: string): string => path.replace(/\.[a-z]\w*(\.(gz|fz))?$/, "");
  const tests: ((path: string) => boolean)[] = [
    (path) => [path, stem(path)].some((form) => `/${form}`.endsWith(`/${wanted}`)),
    // Capture programs put the counter last. A short number elsewhere in a name is a date, a gain or the like.
    (path) => isNumber && Number(/(\d+)\D*$/.exec(stem(posix.basename(path)))?.[1]) === Number(wanted),
    (path) => wanted !== "" && !(isNumber && wanted.length < 4) && path.includes(wanted),
  ];
  const matches = tests.map((test) => rows.filter(({ path }) => test(path.toLowerCase()))).find(({ length }) => length);
  const quoted = JSON.stringify(reference);
  if (!matches) {
    const known = examples(rows.map(({ name }) => name));
    const hint = known ? `The lights are ${known}.` : "The workflow stacks no frames.";
    throw new NoxaraError("not_found", `No light matches ${quoted}. ${hint}`);
  }
  const paths = [...new Set(matches.map(({ path }) => path))];
  if (paths.length === 1) return matches;
  throw new NoxaraError("invalid", `${quoted} could be ${examples(paths)}. Give more of the name or path.`);
}

function refuseUnusable(steps: Step[], stack: Step, { name, path, objection }: FrameRow): void {
  const refusal = refusalOf(ancestorsOf(steps, stack), path);
  const cause = refusal
    ? `${refusal.step.name} could not use it. ${refusal.reason}`
    : objection?.kind === "unusable" && objection.reason;
  if (cause) throw new NoxaraError("invalid", `${name} cannot be taken back: ${cause}`);
}

function wish(workflow: Workflow, row: FrameRow, keep: boolean): Workflow {
  const stack = requireStep(workflow.steps, row.step_id);
  const old = frameWishes(stack);
  if (keep) refuseUnusable(workflow.steps, stack, row);
  // Withdrawing a request is enough, unless the stack would then drop the frame for its measurements.
  // Its decisions still tell of that once the measurements have been cleared from the disk.
  const measuresBadly =
    row.objection?.kind === "poor" ||
    stack.decisions?.some(({ parameter, value }) => parameter === "left_out" && value === row.name);
  const isForced = keep && (measuresBadly || !old.exclude.includes(row.name));
  function listed(names: string[], isIn: boolean): string[] | null {
    const list = isIn ? [...new Set([...names, row.name])] : names.filter((name) => name !== row.name);
    return list.length > 0 ? list : null;
  }
  const parameters = { exclude: listed(old.exclude, !keep), include: listed(old.include, isForced) };
  return modifyStep(workflow, stack.id, { parameters });
}

/** `rows` is the whole table, by which a choice that would empty a stack is refused. */
export function chooseFrames(workflow: Workflow, rows: FrameRow[], { leaveOut, takeBack }: FrameChoice): Workflow {
  const both = leaveOut.find(({ path }) => takeBack.some((other) => other.path === path));
  if (both) throw new NoxaraError("invalid", `${both.name} cannot be both left out and taken back.`);
  let edited = workflow;
  for (const row of leaveOut) edited = wish(edited, row, false);
  for (const row of takeBack) edited = wish(edited, row, true);
  for (const id of new Set(leaveOut.map(({ step_id }) => step_id))) {
    const stack = requireStep(edited.steps, id);
    const wishes = frameWishes(stack);
    if (rows.some(({ step_id, name, objection }) => step_id === id && !whyLeftOut(name, objection, wishes))) continue;
    throw new NoxaraError("invalid", `That would leave ${stack.name} with no frames. Keep at least one.`);
  }
  return edited;
}
