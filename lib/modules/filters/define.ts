import type { z } from "zod";
import type { Image } from "../../formats/image";
import { wholeOf } from "../../imaging/rect";
import type { Port } from "../info";
import type { Module } from "../module";
import { STRETCHED, withCard } from "./cards";
import { endsLinear, type Filter, type ImageContext, MASK } from "./contract";
import { planFilter, seenWhole } from "./plan";
import { renderRegion } from "./render";
import { renderSketch } from "./sketch";
import { runFilter } from "./whole";

const IMAGE: Port = { name: "image", holds: "image", type: "file" };

export type FilterModule<Schema extends z.ZodObject = z.ZodObject> = Module<Schema> & {
  filter: Filter;
  /** Whether the result is no longer linear. */
  stretches?: boolean;
  /** Whether a pixel's result depends only on itself and on the plan. */
  pointwise?: boolean;
  /** Plans and renders one image in memory, which is left as it is. */
  apply(image: Image, parameters: z.output<Schema>, context: ImageContext): Image | Promise<Image>;
};

export function isFilter(module: Module | undefined): module is FilterModule {
  return module !== undefined && "filter" in module;
}

async function applyFilter(
  filter: Filter,
  port: string,
  image: Image,
  parameters: Record<string, unknown>,
  context: ImageContext,
): Promise<Image> {
  const { scale, survey, executor } = context;
  const size = { width: Math.round(image.width / scale), height: Math.round(image.height / scale) };
  const cards = withCard(context.cards, { ...STRETCHED, value: context.linear ? null : true });
  const planned = await planFilter(filter, parameters, [{ port, image, size, cards, survey }], context);
  const engine = { executor, signal: new AbortController().signal };
  const [result] = await (scale < 1
    ? renderSketch(planned, [{ ...image, port }], size, engine)
    : renderRegion(planned, [{ ...image, port }], wholeOf(planned.size), 1, engine));
  planned.conclude({ ...seenWhole(result), size: planned.size });
  return result;
}

/** Reading, masks, the header, threads, writing and both previews are done for it. */
export function defineFilter<Schema extends z.ZodObject, Plan>(declared: Filter<Schema, Plan>): FilterModule<Schema> {
  const filter = declared as unknown as Filter;
  const own = filter.inputs ?? [IMAGE];
  // A mask needs one image to show through it, on the grid of the result.
  const takesMask = !filter.move && filter.role !== "combine" && filter.role !== "mask";
  const inputs = takesMask ? [...own, MASK] : own;
  const { name, title, summary, version, synonyms, position, parameters, demand } = declared;
  const { role, subjects, needs, views, gallery, example, cures, identity, fresh } = declared;
  return {
    ...{ name, title, summary, version, synonyms, position, parameters, demand },
    ...{ role, subjects, needs, views, gallery, example, cures, identity, fresh },
    filter,
    inputs,
    outputs: filter.outputs.map((output) => ({ ...output, holds: "image", type: "file" })),
    stretches: endsLinear(filter) || undefined,
    pointwise: (filter.render && !filter.marginPx && !filter.move && !filter.placed) || undefined,
    apply: (image, given, context) => applyFilter(filter, own[0].name, image, given, context),
    run: (step) => runFilter(filter, inputs, step),
  };
}
