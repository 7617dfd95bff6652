// The short way to write a filter: one function from the whole image to the whole result.
import type { z } from "zod";
import type { Image } from "../formats/image";
import { type Declaration, Finished, type ImageContext } from "./filters/contract";
import { defineFilter, type FilterModule } from "./filters/define";
import { dataFault, NOT_COLOUR } from "./info";
import type { Module } from "./module";

export { DENOISED_KEYWORD, historyCard, isLinear, noiseRemovedBy, withCard } from "./filters/cards";
export type { ImageContext };

type Applying<Schema extends z.ZodObject> = Pick<FilterModule<Schema>, "apply" | "stretches" | "pointwise">;
type ImageDeclaration<Schema extends z.ZodObject> = Declaration<Schema> &
  Applying<Schema> & { output: { name: string; path: string } };

export type ImageModule<Schema extends z.ZodObject = z.ZodObject> = Module<Schema> & Applying<Schema>;

/** Declaring `needs: { colour: true }` does the same. */
export function isColour(image: Image, context: ImageContext): boolean {
  if (image.planes !== 3) context.warn(NOT_COLOUR);
  return image.planes === 3;
}

/** Declaring `needs: { data: "stretched" }` does the same. */
export function expectStretched(context: ImageContext): void {
  const fault = dataFault({ title: "", needs: { data: "stretched" } }, context.linear);
  if (fault) context.warn(fault);
}

/** `apply` gets the whole image, or a sketch of it. So a zoomed preview costs as much as a run: see `defineFilter`. */
export function defineImageModule<Schema extends z.ZodObject>(
  declaration: ImageDeclaration<Schema>,
): ImageModule<Schema> {
  const { output, apply, stretches, pointwise, ...shared } = declaration;
  const module = defineFilter<Schema, never>({
    role: stretches ? "stretch" : undefined,
    ...shared,
    outputs: [output],
    plansOn: "sketch",
    plan: async (image, parameters, context) => new Finished([await apply(image, parameters, context)]),
  });
  return { ...module, apply, pointwise };
}
