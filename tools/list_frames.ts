import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { countOf } from "../lib/agent/wording";
import { rounded } from "../lib/imaging/statistics";
import { type FrameRow, type FrameSortKey, readFrameTable, worstFirst } from "../lib/workflow/frame-table";
import { loadWorkflow } from "../lib/workflow/store";
import { projectOf } from "./support/steps";

const MOST_LEFT_OUT = 8;

type Arguments = { sort_by: FrameSortKey; limit: number };

export default async function listFrames({ sort_by, limit }: Arguments, context: ToolContext): Promise<ToolOutput> {
  const { dir } = projectOf(context);
  const rows = await readFrameTable(dir, await loadWorkflow(dir));
  // Each filter's folder may hold the same names.
  const hasTwins = new Set(rows.map(({ name }) => name)).size < rows.length;
  const fileOf = ({ name, path }: FrameRow): string => (hasTwins ? path : name);
  const leftOut = rows.filter(({ next_left_out }) => next_left_out);
  const used = rows.filter(({ next_left_out }) => !next_left_out);
  const back = used.filter(({ left_out }) => left_out !== null);
  const measured = rows.some(({ stars }) => stars !== null);
  const frames = worstFirst(used, sort_by)
    .slice(0, limit)
    .map((row) => {
      const { fwhm_px, roundness, stars, background, weight } = row;
      const figures = Object.entries({ fwhm_px, roundness, background, weight }).flatMap(([key, value]) =>
        value === null ? [] : [[key, rounded(value)]],
      );
      return { file: fileOf(row), ...Object.fromEntries(figures), stars: stars ?? undefined };
    });
  return {
    summary: `${countOf(used.length, "light")} in use${measured ? "" : " (not measured yet)"}, ${leftOut.length} left out`,
    data: {
      measured,
      used_count: used.length,
      frames,
      left_out_count: leftOut.length,
      left_out: [...leftOut, ...back].slice(0, Math.max(limit, MOST_LEFT_OUT)).map((row) => ({
        file: fileOf(row),
        reason:
          row.weight === null ? (row.next_left_out ?? row.left_out) : `From the next run on: ${row.next_left_out}`,
        back_in_next_run: back.includes(row) || undefined,
      })),
    },
  };
}
