// Every light of a workflow with what the latest run measured in it.

import { statSync } from "node:fs";
import { basename, relative, sep } from "node:path";
import { z } from "zod";
import { walkFolder } from "../frames/folder-walk";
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
  measurements: z
    .object({ fwhm_px: figure, roundness: figure, star_count: figure, background: z.array(z.number()) })
    .nullable()
    .catch(null),
});
const namesSchema = z.array(z.string()).catch([]);

export function frameWishes({ parameters }: Step): { exclude: string[]; include: string[] } {
  return { exclude: namesSchema.parse(parameters.exclude), include: namesSchema.parse(parameters.include) };
}

async function newestFrameSet(dir: string, stack: Step, earlier: Step[]): Promise<FrameSet | undefined> {
  const outputs = earlier.flatMap((step) => step.outputs).filter(({ type }) => type === "folder");
  const [newest] = [detailsPath(stack.id), ...outputs.map(({ path }) => path).toReversed()]
    .map((path) => resolveInProject(dir, path))
    .flatMap((folder) => {
      const stats = statSync(diskPath(folder, FRAME_SET_FILE), { throwIfNoEntry: false });
      return stats ? { folder, writtenMs: stats.mtimeMs } : [];
    })
    .sort((a, b) => b.writtenMs - a.writtenMs);
  return newest && readFrameSet(newest.folder);
}

async function rawLights(dir: string, first: Step): Promise<string[]> {
  const input = mainInput(first, MODULES);
  if (!input) return [];
  const folder = resolveInProject(dir, input.path);
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? (await walkFolder(folder)).paths : [];
}

async function rowsOf(dir: string, steps: Step[], stack: Step): Promise<FrameRow[]> {
  const earlier = ancestorsOf(steps, stack);
  const set = await newestFrameSet(dir, stack, earlier);
  const { exclude, include } = frameWishes(stack);
  function row(path: string, record: object, reason: string | null): FrameRow {
    const { date, weight, measurements } = recordSchema.parse(record);
    const name = basename(path);
    return {
      name,
      path: relative(dir, path).split(sep).join("/"),
      step_id: stack.id,
      date,
      fwhm_px: measurements?.fwhm_px ?? null,
      roundness: measurements?.roundness ?? null,
      stars: measurements?.star_count ?? null,
      background: measurements?.background[measurements.background.length >> 1] ?? null,
      weight,
      left_out: reason,
      wish: exclude.includes(name) ? "leave_out" : include.includes(name) ? "take_back" : null,
    };
  }
  if (!set) return (await rawLights(dir, earlier[0] ?? stack)).map((path) => row(path, {}, null));
  return [
    ...set.frames.map((frame) => row(frame.source, frame, null)),
    ...set.left_out.map((frame) => row(frame.path, frame, frame.reason)),
  ];
}

/** In the order of their paths. Before any run, the rows have names only. */
export async function readFrameTable(dir: string, { steps }: Workflow): Promise<FrameRow[]> {
  const stacks = steps.filter((step) => stacksLights(step, MODULES));
  const rows = await Promise.all(stacks.map((stack) => rowsOf(dir, steps, stack)));
  const { compare } = new Intl.Collator("en", { numeric: true });
  return rows.flat().sort((a, b) => compare(a.path, b.path));
}

/** Frames that lack the measurement come last. */
export function worstFirst(rows: FrameRow[], key: FrameSortKey): FrameRow[] {
  const [column, sign] = SORT_KEYS[key];
  const rank = (row: FrameRow): number => (row[column] === null ? Number.MAX_VALUE : sign * row[column]);
  return rows.toSorted((a, b) => rank(a) - rank(b));
}
