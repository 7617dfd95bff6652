// What the ports that hold no pixels carry, as JSON files. Browser code imports this file.
import { z } from "zod";
import type { Chart } from "../../sky/chart/schema";

export const tableSchema = z.looseObject({
  /** Each name ends in its unit, as in `fwhm_px`. */
  columns: z.array(z.string()),
  rows: z.array(z.array(z.union([z.number(), z.string(), z.null()]))),
});
export type Table = z.infer<typeof tableSchema>;

/** Marks on the step's first input, in its pixels. The viewer carries them over to the pictures of other steps. */
export const overlaySchema = z.looseObject({
  marks: z.array(
    z.looseObject({
      shape: z.enum(["circle", "square", "cross"]),
      x: z.number(),
      y: z.number(),
      /** From side to side. */
      size: z.number(),
    }),
  ),
  chart: z.custom<Chart>().optional(),
});
export type Overlay = z.infer<typeof overlaySchema>;

/** A step that fits lines to points keeps them under this name, and measures `fit_error_percent`. Its card plots them. */
export const PLOT_FILE = "plot.json";

export type Plot = {
  x_label: string;
  y_label: string;
  mark: { x: number; label: string };
  series: { name: string; points: [number, number][]; line: [number, number][] }[];
};
