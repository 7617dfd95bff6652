// Answers and requests that need the table of frames.

import { z } from "zod";
import { median, rounded } from "../../imaging/statistics";
import { findFrame } from "../../workflow/frame-choice";
import { type FrameRow, type FrameSortKey, readFrameTable, worstFirst } from "../../workflow/frame-table";
import { loadWorkflow } from "../../workflow/store";
import type { Turn } from "../turn";
import { countOf } from "../wording";
import { callTool } from "./act";
import type { Answer } from "./intent";
import { plain, showValue } from "./phrasing";

const MOST_RANKED = 3;
const MOST_SIZES = 20;
const MOST_TOLD = 6;

export const frameListSchema = z.object({
  measured: z.boolean(),
  frames: z.array(
    z.object({
      file: z.string(),
      fwhm_px: z.number().optional(),
      roundness: z.number().optional(),
      stars: z.number().optional(),
    }),
  ),
  left_out_count: z.number(),
});
export type FrameList = z.infer<typeof frameListSchema>;

/** A number is the last one in the file's name; anything else is a part of the name. */
export function isFrame(file: string, asked: string): boolean {
  if (!/^\d+$/.test(asked)) return file.toLowerCase().includes(asked.toLowerCase());
  return Number(/(\d+)\D*$/.exec(file)?.[1]) === Number(asked);
}

export function explainRanking({ measured, frames, left_out_count }: FrameList, sortBy: string): Answer {
  if (!measured || frames.length === 0)
    return { text: "The frames are measured when the workflow runs.", suggestions: ["Run it"] };
  const lines = frames.slice(0, MOST_RANKED).map(({ file, fwhm_px, roundness, stars }) => {
    return `- ${plain(file)}: FWHM ${showValue(fwhm_px)} px, roundness ${showValue(roundness)}, ${showValue(stars)} stars`;
  });
  const others = left_out_count > 0 ? `\n\nNot counted: ${countOf(left_out_count, "frame")} already left out.` : "";
  return {
    text: `The worst frames in use, by ${sortBy.replace("fwhm", "star size")}:\n\n${lines.join("\n")}${others}`,
    suggestions: [`Leave out frame ${frames[0].file}`, "Which frames were left out?"],
  };
}

async function readRows({ context }: Turn): Promise<FrameRow[]> {
  const dir = context.project?.dir ?? "";
  return readFrameTable(dir, await loadWorkflow(dir));
}

function medianOf(rows: FrameRow[], column: "fwhm_px" | "roundness" | "stars"): string {
  return showValue(rounded(median(rows.flatMap((row) => row[column] ?? []))));
}

/** Each frame's fate, and its measurements beside those of its stack. */
export async function tellFrames(turn: Turn, names: string[]): Promise<string> {
  const rows = await readRows(turn);
  const lines = names
    .flatMap((name) => findFrame(rows, name))
    .slice(0, MOST_TOLD)
    .map((row) => {
      const others = rows.filter(({ step_id }) => step_id === row.step_id);
      const reason = row.next_left_out ?? row.left_out;
      const weight =
        row.weight === null ? "" : `, with a weight of ${showValue(rounded(row.weight, 2))} where 1 is the average`;
      const fate = row.next_left_out
        ? `is left out. ${plain((reason ?? "").replace(row.name, "It"))}`
        : row.stars === null
          ? "has not been measured yet."
          : `is in use${weight}.`;
      const figures =
        row.fwhm_px !== null &&
        `Its FWHM is ${showValue(rounded(row.fwhm_px))} px (the median is ${medianOf(others, "fwhm_px")}), its roundness ${showValue(rounded(row.roundness ?? 0, 2))} (${medianOf(others, "roundness")}), and it has ${row.stars} stars (${medianOf(others, "stars")}).`;
      return `**${plain(row.name)}** ${fate} ${figures || ""}`.trim();
    });
  return lines.join("\n\n");
}

export async function tellSpread(turn: Turn, by: FrameSortKey): Promise<string> {
  const ranked = worstFirst(
    (await readRows(turn)).filter((row) => !row.next_left_out && row.fwhm_px !== null),
    by,
  );
  if (ranked.length === 0) return "The frames are measured when the workflow runs.";
  const tell = (row: FrameRow): string =>
    `${plain(row.name)} (FWHM ${showValue(rounded(row.fwhm_px ?? 0))} px, ${row.stars} stars)`;
  return `By ${by.replace("fwhm", "star size")}, the best frame in use is ${tell(ranked[ranked.length - 1])}, and the worst ${tell(ranked[0])}.`;
}

/** Of the named light, or of the first. */
export async function tellHeader(turn: Turn, name?: string): Promise<string> {
  const rows = await readRows(turn);
  const path = name && rows.length === 0 ? `raw/lights/${name}` : (name ? findFrame(rows, name) : rows)[0]?.path;
  if (!path) return "Name the file, as in “show the header of Light_001.fits”.";
  const { cards } = z
    .object({ cards: z.record(z.string(), z.unknown()) })
    .parse((await callTool(turn, "get_fits_meta", { file_path: path })).data);
  return `The header of ${plain(path)}:\n\n${Object.entries(cards)
    .map(([keyword, value]) => `- ${plain(keyword)}: ${showValue(value)}`)
    .join("\n")}`;
}

export async function tellSizes(turn: Turn): Promise<string> {
  const rows = (await readRows(turn)).filter(({ fwhm_px }) => fwhm_px !== null);
  const lines = rows
    .slice(0, MOST_SIZES)
    .map(({ name, fwhm_px }) => `- ${plain(name)}: ${showValue(rounded(fwhm_px ?? 0))} px`);
  return `${lines.join("\n")}\n\nThe **Frames** tab has every frame's measurements.`;
}
