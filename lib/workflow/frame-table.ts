// Every light of a workflow with what the latest run measured in it.

import { existsSync, statSync } from "node:fs";
import { basename, relative, sep } from "node:path";
import { z } from "zod";
import { isNoxaraError } from "../errors";
import { walkFolder } from "../frames/folder-walk";
import { type FrameWishes, judgeFrames, type Objection, whyLeftOut } from "../frames/frame-selection";
import { FRAME_SET_FILE, type FrameSet, readFrameSet } from "../frames/frame-set";
import { stacksLights } from "../modules/info";
import { MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { ancestorsOf, mainInput } from "./graph";
import type { Step, Workflow } from "./schema";
import { detailsPath, resolveInProject } from "./step-paths";

export type FrameRow = {
  name: string;
  /** Relative to the project. */
  path: string;
  /** The stack that the frame is meant for. */
  step_id: string;
  date: string | null;
  fwhm_px: number | null;
  roundness: number | null;
  stars: number | null;
  /** A share of full scale, in the green or only channel. */
  background: number | null;
  /** The mean of a stack's weights is 1. */
  weight: number | null;
  /** Why the latest run left it out. */
  left_out: string | null;
  /** What the stack's parameters ask for now, which the latest run may not have seen. */
  wish: "leave_out" | "take_back" | null;
  /** What speaks against stacking it, whatever is wished. */
  objection?: Objection;
  /** Why the next run is expected to leave it out. A frame without this is in use. */
  next_left_out?: string;
};

/** The column of each sort key, and the sign that puts the worst frame first. */
const SORT_KEYS = {
  fwhm: ["fwhm_px", -1],
  roundness: ["roundness", 1],
  stars: ["stars", 1],
  background: ["background", -1],
  weight: ["weight", 1],
} as const;
export type FrameSortKey = keyof typeof SORT_KEYS;

const figure = z.number().nullable().catch(null);
/** A left-out frame has these only if it got as far as being measured. */
const recordSchema = z.object({
  date: z.string().nullable().catch(null),
  weight: figure,
  unusable: z.boolean().catch(false),
  measurements: z
    .object({ fwhm_px: figure, roundness: figure, star_count: figure, background: z.array(z.number()) })
    .nullable()
    .catch(null),
});
const namesSchema = z.array(z.string()).catch([]);

export function frameWishes({ parameters }: Step): FrameWishes {
  return { exclude: namesSchema.parse(parameters.exclude), include: namesSchema.parse(parameters.include) };
}

/** The step before the stack that could not use the frame at `path` in its latest run, and its reason. */
export function refusalOf(earlier: Step[], path: string): { step: Step; reason: string } | undefined {
  for (const step of earlier.filter(({ disabled }) => !disabled)) {
    const rejected = step.frames_rejected?.find((frame) => frame.path === path);
    if (rejected) return { step, reason: rejected.reason };
  }
}

type Written = { set: FrameSet; writtenMs: number };

/** A damaged list counts as none: the next run makes it again. */
async function writtenSet(dir: string, path: string): Promise<Written | undefined> {
  const folder = resolveInProject(dir, path);
  const stats = statSync(diskPath(folder, FRAME_SET_FILE), { throwIfNoEntry: false });
  if (!stats) return undefined;
  return readFrameSet(folder).then(
    (set) => ({ set, writtenMs: stats.mtimeMs }),
    (error) =>
      isNoxaraError(error) && ["bad_file", "not_found"].includes(error.code) ? undefined : Promise.reject(error),
  );
}

/** The stack's own list, the one that it reads, the first in its line, and whichever of them all was written last. */
export async function frameSets(
  dir: string,
  stack: Step,
  earlier: Step[],
): Promise<Partial<Record<"own" | "input" | "first" | "newest", FrameSet>>> {
  const outputs = earlier
    .flatMap((step) => (step.disabled ? [] : step.outputs))
    .filter(({ type }) => type === "folder");
  const folders = [detailsPath(stack.id), ...outputs.map(({ path }) => path).toReversed()];
  const [own, ...before] = await Promise.all(folders.map((path) => writtenSet(dir, path)));
  const [newest] = [own, ...before].flatMap((each) => each ?? []).sort((a, b) => b.writtenMs - a.writtenMs);
  return { own: own?.set, input: before.find(Boolean)?.set, first: before.findLast(Boolean)?.set, newest: newest?.set };
}

/** What the stack will hold against the frames that it is handed, by their absolute paths. */
function objectionsIn({ frames, reference, left_out }: FrameSet): Map<string, Objection | undefined> {
  const objections = judgeFrames(frames, frames.find(({ source }) => source === reference) ?? frames[0]);
  return new Map<string, Objection | undefined>([
    ...frames.map(({ source }, index) => [source, objections[index]] as const),
    ...left_out.map(({ path, reason }) => [path, { kind: "unusable", reason }] as const),
  ]);
}

async function rawLights(dir: string, first: Step): Promise<string[]> {
  const input = mainInput(first, MODULES);
  if (!input) return [];
  const folder = resolveInProject(dir, input.path);
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? (await walkFolder(folder)).paths : [];
}

async function rowsOf(dir: string, steps: Step[], stack: Step): Promise<FrameRow[]> {
  const earlier = ancestorsOf(steps, stack);
  const { own, input, newest } = await frameSets(dir, stack, earlier);
  const raw = new Set(await rawLights(dir, earlier[0] ?? stack));
  const objections = input && objectionsIn(input);
  const wishes = frameWishes(stack);
  // A project that was shared without its raw frames lists them all the same.
  const isGone = (source: string): boolean => raw.size > 0 && !raw.has(source) && !existsSync(source);
  function row(source: string, record: object, reason: string | null): FrameRow {
    const { date, weight, measurements, unusable } = recordSchema.parse(record);
    const [name, path] = [basename(source), relative(dir, source).split(sep).join("/")];
    // Some faults show only when the stack opens the frame, which then has no measurements.
    const isUnfit = !measurements || (unusable && !input);
    const bar = isGone(source)
      ? `${name} is no longer in the project.`
      : (refusalOf(earlier, path)?.reason ?? (isUnfit ? reason : null));
    const objection: Objection | undefined = bar ? { kind: "unusable", reason: bar } : objections?.get(source);
    return {
      name,
      path,
      step_id: stack.id,
      date,
      fwhm_px: measurements?.fwhm_px ?? null,
      roundness: measurements?.roundness ?? null,
      stars: measurements?.star_count ?? null,
      background: measurements?.background[measurements.background.length >> 1] ?? null,
      weight,
      left_out: reason,
      wish: wishes.exclude.includes(name) ? "leave_out" : wishes.include.includes(name) ? "take_back" : null,
      objection,
      next_left_out: whyLeftOut(name, objection, wishes),
    };
  }
  const stacked = new Set(own?.frames.map(({ source }) => source));
  const entries = new Map<string, [record: object, reason: string | null]>();
  for (const source of raw) entries.set(source, [{}, null]);
  for (const frame of newest?.frames ?? []) entries.set(frame.source, [frame, null]);
  for (const frame of newest?.left_out ?? []) entries.set(frame.path, [frame, frame.reason]);
  // A deleted frame is listed for as long as the stack holds its pixels.
  return [...entries].flatMap(([source, entry]) =>
    isGone(source) && !stacked.has(source) ? [] : row(source, ...entry),
  );
}

/** In the order of their paths. A frame that no run has seen has only its name. */
export async function readFrameTable(dir: string, { steps }: Workflow): Promise<FrameRow[]> {
  const stacks = steps.filter((step) => stacksLights(step, MODULES));
  const rows = await Promise.all(stacks.map((stack) => rowsOf(dir, steps, stack)));
  const { compare } = new Intl.Collator("en", { numeric: true });
  return rows.flat().sort((a, b) => compare(a.path, b.path));
}

/** Higher is worse. */
export function badnessOf(row: FrameRow, key: FrameSortKey): number | null {
  const [column, sign] = SORT_KEYS[key];
  return row[column] === null ? null : -sign * row[column];
}

/** Frames that lack the measurement come last. */
export function worstFirst(rows: FrameRow[], key: FrameSortKey): FrameRow[] {
  const rank = (row: FrameRow): number => badnessOf(row, key) ?? -Number.MAX_VALUE;
  return rows.toSorted((a, b) => rank(b) - rank(a));
}
