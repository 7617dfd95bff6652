// Answers and requests that need the table of frames.
import { z } from "zod";
import { countOf } from "../wording";
import type { Answer } from "./intent";
import { plain, showValue } from "./phrasing";

const MOST_RANKED = 3;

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
