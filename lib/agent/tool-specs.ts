// Tools as a model is shown them.
import { estimateTokens } from "./budget";
import type { ToolSpec } from "./tool";
import { declareKeys, type KeySets, mapArguments, openObjectsAsText, type Schema } from "./tool-keys";

/** Ollama drops these keywords, so they are said in the description too. */
const LOST_KEYWORDS = { minimum: "min", maximum: "max", default: "default" };

function present(schema: Schema, isBrief: boolean): Schema {
  const { description, contentMediaType, additionalProperties, ...rest } = schema;
  const limits = Object.entries(LOST_KEYWORDS)
    .filter(([keyword]) => schema[keyword] !== undefined)
    .map(([keyword, word]) => `${word} ${JSON.stringify(schema[keyword])}`);
  return {
    ...rest,
    description:
      [!isBrief && description, contentMediaType && "JSON object", ...limits].filter(Boolean).join(", ") || undefined,
    // The loader refuses an unknown argument whether or not the model was told.
    additionalProperties: additionalProperties === false ? undefined : additionalProperties,
  };
}

function show(tool: ToolSpec, keys: KeySets | undefined, isBrief: boolean): ToolSpec {
  const schema = keys ? openObjectsAsText(declareKeys(tool.parameters, keys)) : declareKeys(tool.parameters, {});
  const shown = (inner: Schema): Schema => present(inner, isBrief);
  return { ...tool, parameters: shown(mapArguments(schema, shown)) };
}

/**
 * With `keys`, no argument is an open object: it has its keys, or where they do not fit it is JSON text. Over
 * `roomTokens`, the longest tools lose those keys first, and then the descriptions of their arguments.
 */
export function presentTools(tools: ToolSpec[], roomTokens: number, keys?: KeySets): ToolSpec[] {
  const shown = tools.map((tool) => show(tool, keys, false));
  const longestFirst = [...shown.keys()].sort((a, b) => estimateTokens(shown[b]) - estimateTokens(shown[a]));
  for (const isBrief of [false, true]) {
    for (const index of longestFirst) {
      if (estimateTokens(shown) <= roomTokens) return shown;
      shown[index] = show(tools[index], keys && {}, isBrief);
    }
  }
  return shown;
}
