// What is drawn over a solved picture, in that picture's pixels. Browser code imports this file.
import type { Point } from "../../formats/geometry/affine";
import type { Wcs } from "../../formats/geometry/projection";

/** `major` and `minor` are half of each axis. The long one's angle runs from the rows towards later rows. */
export type ChartObject = Point & {
  title: string;
  kind: string;
  is_star: boolean;
  magnitude: number | null;
  major: number;
  minor: number;
  angle_rad: number;
};

/** The most notable objects come first. */
export type Chart = { wcs: Wcs; objects: ChartObject[]; grid: boolean; compass: boolean; scale_bar: boolean };

export type Ink = "object" | "star" | "grid" | "key";

/** `box` holds the whole text. */
export type Label = { text: string; ink: Ink; box: { x: number; y: number; width: number; height: number } };

/** `path` is in SVG's notation. */
export type Drawing = { lines: { path: string; ink: Ink }[]; labels: Label[] };
