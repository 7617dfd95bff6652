import { shorten } from "./wording";

/** Tried in turn until the data fits. */
const LIMITS = [
  { text: 600, entries: 80 },
  { text: 200, entries: 30 },
  { text: 160, entries: 12 },
  { text: 120, entries: 6 },
  { text: 80, entries: 3 },
];

function serialize(data: unknown, limit: (typeof LIMITS)[number]): string {
  const json = JSON.stringify(data ?? {}, (_key, value: unknown) => {
    if (typeof value === "string") return shorten(value, limit.text);
    if (typeof value === "number" && !Number.isInteger(value)) return Number(value.toPrecision(7));
    if (!Array.isArray(value) || value.length <= limit.entries) return value;
    return [...value.slice(0, limit.entries), `and ${value.length - limit.entries} more`];
  });
  // No value can then close the tag around it.
  return json.replaceAll("<", "\\u003c");
}

/** One line of JSON, the only form in which text from files reaches a model. Long texts and lists are cut to fit. */
export function quoteData(data: unknown, mostCharacters: number): string {
  let json = "";
  for (const limit of LIMITS) {
    json = serialize(data, limit);
    if (json.length <= mostCharacters) return json;
  }
  // Quoting once more can double the length.
  return JSON.stringify({ too_long: true, start: shorten(json, mostCharacters / 2 - 20) });
}
