// A filter is a module from images to images, in two parts. `plan` looks at the whole input and makes every decision.
// `render` then makes any region of the result from the plan. A run renders every region, and a preview those in sight.
import type { z } from "zod";
import type { Executor } from "../../compute/task";
import type { Move } from "../../formats/geometry/affine";
import type { Card, Image, Rect, Size } from "../../formats/image";
import { MASK_INPUT, type Port } from "../info";
import type { InputMove, Module, Recorder } from "../module";

export const MASK: Port = { name: MASK_INPUT, holds: "image", type: "file", optional: true };

export type Loaded = { image: Image; cards: Card[] };
export type Connected<Value> = Value & { port: string };

export type ImageContext = Pick<Recorder, "decide" | "measure" | "warn"> & {
  /** Whether the input is still proportional to light. */
  linear: boolean;
  cards: readonly Card[];
  /** The image's width over the full width: below 1 in a sketch, which is the small preview that follows a slider. */
  scale: number;
  /** For heavy work. It may run its tasks on the calling thread. */
  executor: Executor;
  /**
   * Measures levels or noise over the whole input, once for each function. Where `image` is a sketch, and so averaged
   * down, this measures small patches from all over the input at full resolution.
   */
  survey<Result>(measure: (image: Image) => Result): Result;
  /** Sets a card of the result's header, or with a null value removes it. */
  setCard?(card: Card): void;
  /** Adds a line to the result's HISTORY, after the step's own. */
  addHistory?(text: string): void;
  /** The path of a file that an earlier step has kept. */
  findKept?(name: string): string | undefined;
  /** Keeps a file with the step, to explain its result. A preview keeps none. */
  attach?(name: string, content: { json: unknown } | { image: Image }): void;
};

export type PlanContext = ImageContext & {
  /** The input's full size. Plans are in its pixels, also when they are made on a sketch. */
  size: Size;
  /** Every connected image but the mask, beginning with `image` itself. */
  inputs: Connected<Loaded & Pick<ImageContext, "survey">>[];
  /** Measures shapes and places in `image`, once for each function and arguments. */
  inspect<Result, Arguments extends (number | string)[]>(
    measure: (image: Image, ...rest: Arguments) => Result,
    ...rest: Arguments
  ): Result;
  /** The result takes this header, in place of the first input's. */
  takeHeader(cards: readonly Card[]): void;
  /** For a filter that lays several inputs on one grid. */
  moved(move: InputMove): void;
};

/** Where a tile lies. In a sketch, all of these are in the sketch's pixels. */
export type Place = {
  /** The part of the result that is wanted. */
  rect: Rect;
  /** The part of the input that the tile holds. */
  from: Rect;
  /** The whole input's. */
  size: Size;
  /** Multiply a plan's lengths by this. */
  scale: number;
  /** The same part of each further input. */
  others: Connected<Image>[];
};

/** What `plan` gives where it can only make the result whole: an image for each output. */
export class Finished {
  constructor(readonly images: Image[]) {}
}

export type Declaration<Schema extends z.ZodObject> = Omit<
  Module<Schema>,
  "run" | "inputs" | "outputs" | "outputsFor" | "preparation"
>;

export type Filter<Schema extends z.ZodObject = z.ZodObject, Plan = unknown> = Declaration<Schema> & {
  /** One `image` unless they are given. A mask is added to them, unless the filter moves pixels. */
  inputs?: Port[];
  outputs: { name: string; path: string }[];
  /** Touches no file, and leaves `image` as it is. Null leaves the image unchanged. */
  plan(
    image: Image,
    parameters: z.output<Schema>,
    context: PlanContext,
  ): Plan | Finished | null | Promise<Plan | Finished | null>;
  /** How far a pixel's result reaches into its surroundings. Beyond the image's edges, they are mirrored. */
  marginPx?(plan: Plan, scale: number): number;
  /** What stands in each plane's holes while it is rendered. The holes are put back afterwards. */
  fill?(plan: Plan): number[];
  /** For a filter that moves pixels. The header, the regions that are read and the sketch all follow from this. */
  move?(plan: Plan): Move;
  /** Gives an image for each output, in the tile's shape or, with `move`, in that of `place.rect`. */
  render?(tile: Image, plan: Plan, place: Place): Image | Image[] | Promise<Image | Image[]>;
  /** Measures the whole result. The context's `survey` and `inspect` now look at that. */
  conclude?(result: Image, plan: Plan, context: PlanContext): void;
  /** Tiles are rendered on the worker threads, so the plan must be plain data. */
  threaded?: boolean;
  /** What rendering one tile holds, where that is so much that the memory budget may allow fewer at once than threads. */
  tileBytes?(plan: Plan): number;
  /** For a filter that moves pixels: the side of a tile of the result, where the usual one is slow. */
  tilePx?: number;
  /** A pixel's result depends on where it lies. */
  placed?: boolean;
  /**
   * What is planned on while a slider moves. Usually that is the whole input if it is a file, and a sketch if it is
   * itself a preview. `sketch` is for a plan that is slow to change, and `whole` for one that needs the finest detail.
   */
  plansOn?: "sketch" | "whole";
  /** It has work to do on a mono image too, although it `needs` colour to be worth adding. */
  acceptsMono?: boolean;
};

/** Whether the result is to be seen as it is, whatever the input was. */
export function endsLinear({ role }: Pick<Filter, "role">): boolean {
  return role === "stretch" || role === "mask";
}
