// Lays one person's changes to a JSON value over another's.

type Fields = Record<string, unknown>;

function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** A list whose every item has an id, by that id. */
function byId(value: unknown): Fields | undefined {
  if (!Array.isArray(value) || !value.every((item) => isObject(item) && typeof item.id === "string")) return undefined;
  return Object.fromEntries(value.map((item) => [`#${item.id}`, item]));
}

/** `mine` and `theirs` both began as `base`. Where both changed one field, mine wins. */
export function mergeJson(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (isSame(base, mine)) return theirs;
  if (isSame(base, theirs)) return mine;
  const lists = [base, mine, theirs].map(byId);
  if (lists.every(Boolean)) return Object.values(mergeJson(lists[0], lists[1], lists[2]) as Fields);
  if (!isObject(base) || !isObject(mine) || !isObject(theirs)) return mine;
  const merged = Object.keys({ ...theirs, ...mine }).map((name) => [
    name,
    mergeJson(base[name], mine[name], theirs[name]),
  ]);
  return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
}
