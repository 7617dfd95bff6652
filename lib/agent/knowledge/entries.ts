// The chat's entries in data/chat: wishes and their cures, the craft, and what Noxara cannot do.
import { z } from "zod";
import { KINDS } from "../../diagnosis/schema";
import { packagePath } from "../../paths";
import { readYamlFile } from "../../yaml-file";
import { MEASURES } from "../review/targets";

const facts = z.enum(["integration", "equipment", "seeing", "size", "object"]);
export type Facts = z.infer<typeof facts>;
const texts = z.array(z.string()).default([]);

const wishSchema = z.strictObject({
  ask: z.string(),
  why: z.string().optional(),
  measures: z.array(z.enum(MEASURES)).default([]),
  night: z.array(z.enum(KINDS)).default([]),
  facts: facts.optional(),
  cures: texts,
  with_sky: texts,
  about: texts,
  spent: z.string().optional(),
  instead: texts,
});
export type WishEntry = z.infer<typeof wishSchema>;

const craftSchema = z.strictObject({
  ask: z.string(),
  text: z.string(),
  facts: facts.optional(),
  step: z.string().optional(),
  night: z.enum(KINDS).optional(),
});
export type CraftEntry = z.infer<typeof craftSchema>;

const unavailableSchema = z.strictObject({
  ask: z.string().optional(),
  text: z.string(),
  facts: facts.optional(),
  instead: texts,
});

function lazily<Schema extends z.ZodType>(name: string, schema: Schema): () => z.output<Schema> {
  let read: z.output<Schema> | undefined;
  return () => {
    read ??= readYamlFile(packagePath("data", "chat", name), schema);
    return read;
  };
}

export const loadWishes = lazily(
  "wishes.yml",
  z.strictObject({ usual: z.record(z.string(), z.number()), wishes: z.record(z.string(), wishSchema) }),
);
export const loadCraft = lazily("craft.yml", z.record(z.string(), craftSchema));
export const loadUnavailable = lazily("unavailable.yml", z.record(z.string(), unavailableSchema));
