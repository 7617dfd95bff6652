import { z } from "zod";
import { parseNumber } from "../formats/fits-card";
import { standardDate } from "../formats/fits-date";
import type { Card, CardValue } from "../formats/image";
import { packagePath } from "../paths";
import { readYamlFile } from "../yaml-file";

const fieldSchema = z.strictObject({
  name: z.string(),
  type: z.enum(["text", "number", "date"]),
  unit: z.string().optional(),
  aliases: z.array(z.string()).min(1),
  keep: z.boolean().default(false),
  unknown: z.array(z.string()).default([]),
  values: z.record(z.string(), z.array(z.string())).default({}),
});
export type HeaderField = z.infer<typeof fieldSchema>;

/** `spellings` maps a folded spelling to its standard value, or to null where it means unknown. */
type IndexedField = HeaderField & { spellings: Map<string, string | null> };

/** A header's values by field name. Null where it has none. */
export type Fields = {
  number(name: string): number | null;
  text(name: string): string | null;
  /** The first value that is one of `allowed`. */
  choice<Value extends string>(name: string, allowed: readonly Value[]): Value | null;
};

let registry: Map<string, IndexedField> | undefined;

/** Drops case, spaces and punctuation, so that "M 31" and "m31" compare equal. */
export function foldName(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

function indexField(field: HeaderField): [string, IndexedField] {
  const spellings = new Map<string, string | null>(["", ...field.unknown].map((text) => [foldName(text), null]));
  for (const [value, others] of Object.entries(field.values)) {
    for (const spelling of [value, ...others]) spellings.set(foldName(spelling), value);
  }
  return [field.name, { ...field, spellings }];
}

function loadRegistry(): Map<string, IndexedField> {
  registry ??= new Map(
    readYamlFile(packagePath("lib", "frames", "header-fields.yml"), z.array(fieldSchema)).map(indexField),
  );
  return registry;
}

export function headerFields(): HeaderField[] {
  return [...loadRegistry().values()];
}

function fieldNamed(name: string): IndexedField {
  const field = loadRegistry().get(name);
  if (!field) throw new Error(`header-fields.yml has no field named ${name}.`);
  return field;
}

/** Whether the registry lists this spelling for the field. */
export function isKnownValue(name: string, text: string): boolean {
  return Boolean(fieldNamed(name).spellings.get(foldName(text)));
}

/** Takes "120.00", "1,5", "30s" and "2*2", and drops the noise of a 32-bit float. */
function leadingNumber(text: string): number | null {
  if (/^\d{1,7}$/.test(text)) return Number(text);
  const [start = ""] = /^[+-]?[\d.,]+([ed][+-]?\d+)?/i.exec(text) ?? [];
  const number = parseNumber(start.replace(",", "."));
  return number !== null && Number.isFinite(number) ? Number(number.toPrecision(7)) : null;
}

function standardText(field: IndexedField, text: string): string | null {
  if (field.type === "date") return standardDate(text);
  const standard = field.spellings.get(foldName(text));
  return standard === undefined ? text : standard;
}

export function readFields(cards: readonly Card[]): Fields {
  const values = new Map<string, CardValue>();
  for (let at = cards.length - 1; at >= 0; at--) values.set(cards[at].keyword, cards[at].value);

  function readFirst<Value>(name: string, convert: (text: string, field: IndexedField) => Value | null): Value | null {
    const field = fieldNamed(name);
    for (const alias of field.aliases) {
      const value = values.get(alias) ?? null;
      const converted = value === null ? null : convert(String(value).trim(), field);
      if (converted !== null) return converted;
    }
    return null;
  }

  return {
    number: (name) => readFirst(name, leadingNumber),
    text: (name) => readFirst(name, (text, field) => standardText(field, text)),
    choice: (name, allowed) =>
      readFirst(name, (text, field) => {
        const standard = standardText(field, text);
        return allowed.find((value) => value === standard) ?? null;
      }),
  };
}
